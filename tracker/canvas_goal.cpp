#include "tracker/canvas_goal.h"

#include <cmath>

#include "mesh2d/lanes.h"

namespace snhc {
namespace {

constexpr int kCell = kSmallestSquare;
static_assert(kCell == kLanes);

/// A cell's change is half followed if it is worth this many bits, or has this mean square.
constexpr float kSuddenBits = 25;
constexpr float kSuddenChange = 800;
/// A cell that changes by this much will be as different again after one more frame.
constexpr float kBitsOfAFrame = 100;
constexpr float kChangeOfAFrame = 400;
/// Even there a stroke helps for some frames, since moves carry it along.
constexpr float kLeastFrames = 3.5F;
constexpr float kFramesAtFirst = 6;

int padded(int side) { return (side + CanvasGoal::kPadding - 1) & -CanvasGoal::kPadding; }

float sum_of(const float* cell) {
  return ((cell[0] + cell[1]) + (cell[2] + cell[3])) + ((cell[4] + cell[5]) + (cell[6] + cell[7]));
}

/// For each column of a row of cells.
struct Response {
  std::vector<float> uptake;  ///< the sighting's share in the goal
  std::vector<float> frames;  ///< for which a stroke is likely to hold
};

/// A change that is large beside the price of coding it is taken as lasting, and followed at once.
SNHC_VECTORISED void respond(const CanvasSighting& sighting, const Plane<float>& goal, int top,
                             const Uptake& outlook, Response& response) {
  const int width = sighting.showing.width();
  std::vector<float> changes(goal.width());
  std::vector<float> showing(goal.width());
  for (int y = top; y < std::min(top + kCell, sighting.showing.height()); ++y) {
    const std::uint8_t* wanted = sighting.wanted.y.row(y);
    const std::uint8_t* shows = sighting.showing.row(y);
    const float* old = goal.row(y);
    float* __restrict change = changes.data();
    float* __restrict total = showing.data();
    for (int x = 0; x < width; ++x) {
      const float difference = static_cast<float>(wanted[x]) - old[x];
      change[x] += static_cast<float>(shows[x]) * difference * difference;
      total[x] += static_cast<float>(shows[x]);
    }
  }
  const float slow = 1 - std::exp(-outlook.frames_passed / outlook.frames_averaged);
  for (int x = 0; x < width; x += kCell) {
    const float change = sum_of(&changes[x]);
    const float mean_change = change / std::max(1.0F, sum_of(&showing[x]));
    const float bits = change * sighting.unit / outlook.bit_price;
    const float sudden = bits / (bits + kSuddenBits) + mean_change / (mean_change + kSuddenChange);
    const float frames =
        1 / (1 / outlook.frames_ahead + mean_change / kChangeOfAFrame + bits / kBitsOfAFrame);
    std::fill_n(&response.uptake[x], kCell, std::min(1.0F, slow + (1 - slow) * sudden));
    std::fill_n(&response.frames[x], kCell, std::min(outlook.frames_ahead, frames + kLeastFrames));
  }
}

SNHC_VECTORISED void blend_luma(const CanvasSighting& sighting, int y, const Response& response,
                                float* __restrict goal, float* __restrict weights) {
  const std::uint8_t* wanted = sighting.wanted.y.row(y);
  const std::uint8_t* shows = sighting.showing.row(y);
  const float* uptake = response.uptake.data();
  const float* frames = response.frames.data();
  const float unit = sighting.unit;
  const float tiny = unit * 1e-3F;
  const int width = sighting.showing.width();
  for (int x = 0; x < width; ++x) {
    const float added = uptake[x] * (static_cast<float>(shows[x]) * unit * frames[x] + tiny);
    weights[x] += added - uptake[x] * weights[x];
    // What has just come into view is taken whole.
    const float share = std::max(added / weights[x], shows[x] > 0 ? uptake[x] : 0.0F);
    goal[x] += (static_cast<float>(wanted[x]) - goal[x]) * share;
  }
}

SNHC_VECTORISED void blend_chroma(const Plane<std::uint8_t>& wanted, int y,
                                  const Response& response, float* __restrict goal) {
  const std::uint8_t* row = wanted.row(y);
  const float* uptake = response.uptake.data();
  const std::ptrdiff_t width = wanted.width();
  for (std::ptrdiff_t x = 0; x < width; ++x)
    goal[x] += (static_cast<float>(row[x]) - goal[x]) * uptake[2 * x];
}

}  // namespace

CanvasGoal::CanvasGoal(int width, int height) : weights_(padded(width), padded(height)) {
  planes_[0] = weights_;
  planes_[1] = planes_[2] = Plane<float>(weights_.width() / 2, weights_.height() / 2);
}

void CanvasGoal::take_in(const CanvasSighting& sighting, const Uptake& outlook) {
  const int height = sighting.showing.height();
  Response response{
      std::vector<float>(weights_.width(), 1),
      std::vector<float>(weights_.width(), std::min(outlook.frames_ahead, kFramesAtFirst))};
  for (int y = 0; y < height; ++y) {
    if (y % kCell == 0 && !is_blank_) respond(sighting, planes_[0], y, outlook, response);
    blend_luma(sighting, y, response, planes_[0].row(y), weights_.row(y));
    if (y % 2 == 1) continue;
    blend_chroma(sighting.wanted.cb, y / 2, response, planes_[1].row(y / 2));
    blend_chroma(sighting.wanted.cr, y / 2, response, planes_[2].row(y / 2));
  }
  is_blank_ = false;
}

SquareValues::SquareValues(int width, int height) {
  for (int side = kSmallestSquare; side <= root_square(width, height).side; side *= 2)
    levels_.emplace_back((width + side - 1) / side, (height + side - 1) / side);
}

void SquareValues::sum_up() {
  for (std::size_t level = 1; level < levels_.size(); ++level) {
    const Plane<float>& quarters = levels_[level - 1];
    levels_[level].assign(levels_[level].width(), levels_[level].height());
    for (int y = 0; y < quarters.height(); ++y) {
      for (int x = 0; x < quarters.width(); ++x)
        levels_[level].at(x / 2, y / 2) += quarters.at(x, y);
    }
  }
}

void SquareValues::keep_below(const SquareValues& limits) {
  for (std::size_t level = 0; level < levels_.size(); ++level) {
    float* values = levels_[level].row(0);
    std::transform(values,
                   values + std::ptrdiff_t{levels_[level].width()} * levels_[level].height(),
                   limits.levels_[level].row(0), values,
                   [](float value, float limit) { return std::min(value, limit); });
  }
}

SNHC_VECTORISED SquareValues luma_errors(const CanvasGoal& goal, const Plane<std::uint8_t>& luma) {
  const int width = luma.width();
  SquareValues errors(width, luma.height());
  std::vector<float> columns(goal.weights().width());
  for (int y = 0; y < luma.height(); ++y) {
    const std::uint8_t* has = luma.row(y);
    const float* wanted = goal.plane(0).row(y);
    const float* weights = goal.weights().row(y);
    float* __restrict column = columns.data();
    for (int x = 0; x < width; ++x) {
      const float difference = wanted[x] - static_cast<float>(has[x]);
      column[x] += weights[x] * difference * difference;
    }
    if (y % kCell < kCell - 1 && y < luma.height() - 1) continue;
    for (int x = 0; x < width; x += kCell)
      errors.smallest().at(x / kCell, y / kCell) = sum_of(&column[x]);
    std::fill_n(column, width, 0.0F);
  }
  errors.sum_up();
  return errors;
}

}  // namespace snhc
