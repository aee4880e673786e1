// Which boxes of a level use one basis.
#pragma once

#include <vector>

#include "butterfly/build/build.hpp"

namespace midbf {

// Bases of a front, in rising order, whose candidates are the same up to a shift.
using Class = std::vector<Index>;

// Every basis of `after` is in one class. Its boxes lie in one region and have one pattern, and
// their children have used the same bases in `below`.
std::vector<Class> find_classes(const BoxTree& tree, const LevelLayout& level, const Level* below,
                                const Skeletons& after);

// The parts into which a class falls if one basis does not serve it.
std::vector<Class> split_class(const Class& whole);

}  // namespace midbf
