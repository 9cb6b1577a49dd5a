#include "tracker/luma_pyramid.h"

#include <vector>

#include "codec/vectorise.h"

namespace snhc {
namespace {

LumaLevel level_inside(const Box& region, int factor, int shrink) {
  const int left = (region.left + factor - 1) / factor;
  const int top = (region.top + factor - 1) / factor;
  const Box box{left, top, std::max(0, region.right() / factor - left),
                std::max(0, region.bottom() / factor - top)};
  return {shrink, box, Plane<float>(box.width, box.height)};
}

SNHC_VECTORISED void add_row(const std::uint8_t* __restrict row, std::size_t width,
                             int* __restrict sums) {
  for (std::size_t x = 0; x < width; ++x) sums[x] += row[x];
}

}  // namespace

LumaLevel shrunk(PlaneSpan<const std::uint8_t> luma, const Box& region, int shrink) {
  LumaLevel level = level_inside(region.overlap({0, 0, luma.width, luma.height}), shrink, shrink);
  if (level.box.empty()) return level;
  const float scale = 1 / static_cast<float>(shrink * shrink);
  std::vector<int> columns(static_cast<std::size_t>(level.box.width) * shrink);
  for (int y = 0; y < level.box.height; ++y) {
    std::fill(columns.begin(), columns.end(), 0);
    for (int row = 0; row < shrink; ++row) {
      add_row(&luma.at(level.box.left * shrink, (level.box.top + y) * shrink + row), columns.size(),
              columns.data());
    }
    const int* column = columns.data();
    for (int x = 0; x < level.box.width; ++x) {
      int sum = 0;
      for (int count = 0; count < shrink; ++count) sum += *column++;
      level.luma.at(x, y) = static_cast<float>(sum) * scale;
    }
  }
  return level;
}

LumaLevel halved(const LumaLevel& level) {
  LumaLevel half = level_inside(level.box, 2, 2 * level.shrink);
  for (int y = 0; y < half.box.height; ++y) {
    const int row = 2 * (half.box.top + y) - level.box.top;
    for (int x = 0; x < half.box.width; ++x) {
      const int column = 2 * (half.box.left + x) - level.box.left;
      half.luma.at(x, y) = (level.luma.at(column, row) + level.luma.at(column + 1, row) +
                            level.luma.at(column, row + 1) + level.luma.at(column + 1, row + 1)) /
                           4;
    }
  }
  return half;
}

void blur(PlaneSpan<float> luma) {
  if (luma.width < 1 || luma.height < 1) return;
  const auto blur_line = [](float* line, int count, std::ptrdiff_t step) {
    float before = *line;
    for (int left = count - 1; left >= 0; --left) {
      const float own = *line;
      float* next = left > 0 ? line + step : line;
      *line = (before + 2 * own + *next) / 4;
      before = own;
      line = next;
    }
  };
  for (int y = 0; y < luma.height; ++y) blur_line(luma.row(y), luma.width, 1);
  for (int x = 0; x < luma.width; ++x) blur_line(&luma.at(x, 0), luma.height, luma.stride);
}

}  // namespace snhc
