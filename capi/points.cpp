#include "handles.hpp"

using namespace midbf;
using namespace midbf::capi;

namespace {

static_assert(MIDBF_MAX_AXES == kMaxDimension);

View<const double> coordinates_of(Index count, Index dimension, const double* coordinates) {
  in_range(count, 0, kMaxPoints, "count");
  in_range(dimension, 1, kMaxCoordinates, "dimension");
  return columns_of(coordinates, dimension, count, "coordinates");
}

std::vector<Index> grid_shape(Index count, Index axes, const int64_t* shape) {
  const Indices lengths = array(shape, in_range(axes, 1, kMaxDimension, "axes"), "shape");
  std::string spelled;
  for (Index axis = 0; axis < axes; ++axis) {
    in_range(lengths[axis], 0, kMaxPoints, text("shape[", axis, "]").c_str());
    spelled += text(axis > 0 ? " x " : "", lengths[axis]);
  }
  require(site_count(lengths) == static_cast<double>(count), "`shape` is ", spelled,
          ", but there are ", count,
          " points; give one for each site of the grid, or give the points without a shape");
  return {lengths.begin(), lengths.end()};
}

}  // namespace

midbf_status midbf_points_create(int64_t count, int64_t dimension, const double* coordinates,
                                 midbf_points** points) {
  return guard(__func__, [&] {
    auto& result = cleared(points, "points");
    result = new midbf_points{
        std::make_shared<const Points>(coordinates_of(count, dimension, coordinates))};
  });
}

midbf_status midbf_points_create_grid(int64_t count, int64_t dimension, const double* coordinates,
                                      int64_t axes, const int64_t* shape, midbf_points** points) {
  return guard(__func__, [&] {
    auto& result = cleared(points, "points");
    const View<const double> columns = coordinates_of(count, dimension, coordinates);
    result =
        new midbf_points{std::make_shared<const Points>(columns, grid_shape(count, axes, shape))};
  });
}

void midbf_points_destroy(midbf_points* points) { delete points; }
