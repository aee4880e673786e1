// Feeds arbitrary bytes to the loader, for the fuzzer and for the tests.
#pragma once

#include <midbf.h>

#include <cstdint>
#include <vector>

#include "butterfly/form/butterfly.hpp"
#include "pipeline/factorization.hpp"

namespace harness {

using Bytes = std::vector<std::uint8_t>;

// With the size in the header and the checksum made right, so that the loader looks further.
Bytes sealed(Bytes bytes);

// The status of loading. What loads is applied in every way, and must save to the same bytes;
// anything else throws.
midbf_status load_and_apply(const Bytes& bytes);

// The saved form of any data, valid or not.
Bytes saved_form(const midbf::Factorization& factorization);

midbf::Factorization of_one_block(midbf::Butterfly butterfly);

// A few small blocks of random shape whose arrays have the sizes that the shape asks for, which
// changing bytes at random would hardly ever give. Many are shapes that no build makes.
midbf::Factorization synthetic(std::uint64_t seed);

}  // namespace harness
