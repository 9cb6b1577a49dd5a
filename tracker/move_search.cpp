#include "tracker/move_search.h"

#include <cmath>
#include <cstdlib>
#include <numeric>

#include "mesh2d/lanes.h"
#include "mesh2d/move_patch.h"

namespace snhc {
namespace {

/// What the code spends, roughly.
constexpr float kMoveSplitBits = 4;
constexpr float kMoveBits = 4;
constexpr float kRecallBits = 3;
constexpr float kChromaWeight = 2;  // as for dabs

/// Squares are searched, split and smoothed only if the error at stake is worth this many bits.
constexpr float kLeastGrowthBits = 9;
constexpr float kLeastSplitBits = 50;
constexpr float kLeastSmoothBits = 70;
constexpr int kLargestSmoothed = 128;

/// In quarters of a pixel.
int first_step(const Square& square) { return std::clamp(square.side / 2, 8, 64); }

float number_bits(int value) {
  return 1.5F + 1.7F * static_cast<float>(std::bit_width(static_cast<unsigned>(std::abs(value))));
}

SNHC_INLINE FloatLanes byte_lanes(const std::uint8_t* bytes) {
  return to_floats(
      IntLanes{bytes[0], bytes[1], bytes[2], bytes[3], bytes[4], bytes[5], bytes[6], bytes[7]});
}

/// The error after a move, from every few rows, with a bilinear filter and no fade.
SNHC_VECTORISED float rough_error(const Move& move, ByteView origin, const CanvasGoal& goal) {
  const Box box = move.square.box().overlap({0, 0, origin.width, origin.height});
  const int row_step = std::clamp(move.square.side / (move.square.side > 32 ? 8 : 4), 1, kFlowTile);
  FloatLanes sums{};
  for (int y = box.top + row_step / 2; y < box.bottom(); y += row_step) {
    const float* wanted = goal.plane(0).row(y);
    const float* weights = goal.weights().row(y);
    for (int tile = box.left; tile < box.right(); tile += kFlowTile) {
      const auto [across, down] = flow_at(move, tile, y);
      const float right = static_cast<float>(across & 15) / 16;
      const float low = static_cast<float>(down & 15) / 16;
      const std::array rows{origin.row(std::clamp(y + (down >> 4), 0, origin.height - 1)),
                            origin.row(std::clamp(y + (down >> 4) + 1, 0, origin.height - 1))};
      for (int x = tile; x < std::min(tile + kFlowTile, box.right()); x += kLanes) {
        const int first = x + (across >> 4);
        const auto along = [&](const std::uint8_t* row) __attribute__((always_inline)) {
          std::array<std::uint8_t, kLanes + 1> clamped;
          const bool is_inside = first >= 0 && first + kLanes < origin.width;
          for (int lane = 0; !is_inside && lane <= kLanes; ++lane)
            clamped[lane] = row[std::clamp(first + lane, 0, origin.width - 1)];
          const std::uint8_t* in = is_inside ? row + first : clamped.data();
          return byte_lanes(in) + right * (byte_lanes(in + 1) - byte_lanes(in));
        };
        const FloatLanes upper = along(rows[0]);
        const FloatLanes difference =
            load_lanes<FloatLanes>(wanted + x) - (upper + low * (along(rows[1]) - upper));
        sums += load_lanes<FloatLanes>(weights + x) * difference * difference;
      }
    }
  }
  float sum = 0;
  for (int lane = 0; lane < kLanes; ++lane) sum += sums[lane];
  return sum * static_cast<float>(row_step);
}

/// What a move saves in one plane, if it is the only one.
SNHC_VECTORISED float exact_gain(const Move& move, const Canvas& canvas, const CanvasGoal& goal,
                                 int index) {
  const auto plane = std::array{&Picture::y, &Picture::cb, &Picture::cr}[index];
  const ByteView samples = (canvas.picture().*plane).view();
  const int shrink = index == 0 ? 1 : 2;
  const auto [box, change] =
      move_patch(move, shrink, (canvas.origin(move.origin).*plane).view(), samples);
  std::vector<float> columns(box.width);
  float* __restrict column = columns.data();
  const std::ptrdiff_t width = box.width;
  for (int y = 0; y < box.height; ++y) {
    const std::int16_t* changes = change.row(y);
    const std::uint8_t* has = &samples.at(box.left, box.top + y);
    const float* wanted = &goal.plane(index).at(box.left, box.top + y);
    const float* weights = &goal.weights().at(shrink * box.left, shrink * (box.top + y));
    const auto gain_at = [&](std::ptrdiff_t x) __attribute__((always_inline)) {
      const auto added = static_cast<float>(changes[x]);
      return added * (2 * (wanted[x] - static_cast<float>(has[x])) - added);
    };
    if (shrink == 1) {
      for (std::ptrdiff_t x = 0; x < width; ++x) column[x] += weights[x] * gain_at(x);
    } else {
      for (std::ptrdiff_t x = 0; x < width; ++x)
        column[x] += (weights[2 * x] + weights[2 * x + 1]) / 2 * gain_at(x);
    }
  }
  return std::accumulate(columns.begin(), columns.end(), 0.0F);
}

class MoveSearch {
 public:
  MoveSearch(const Canvas& canvas, const CanvasGoal& goal, float bit_price, MoveHints& hints)
      : canvas_(canvas),
        goal_(goal),
        price_(bit_price),
        hints_(hints),
        errors_(luma_errors(goal, canvas.picture().y)) {
    hints.settled.keep_below(errors_);
  }

  /// Appends the square's moves, and returns their profit.
  float search(const Square& square, const Flow& parents) {
    if (!canvas_.bounds().contains(square.x, square.y)) return 0;
    const float error = errors_[square];
    if (error - hints_.settled[square] < kLeastGrowthBits * price_) return 0;
    hints_.settled[square] = error;

    const float resting =
        rough_error({square, Origin::canvas, {}}, canvas_.picture().y.view(), goal_);
    const Candidate shifted = best_flow(square, parents, resting);
    const Candidate best = best_move(shifted, error, resting);
    const float whole = best.cost < 0 ? -best.cost : 0;

    const std::size_t first = moves_.size();
    const Flow flow_before = last_flow_;
    float parts = -kMoveSplitBits * price_;
    if (square.side > kSmallestSquare && error - whole > kLeastSplitBits * price_) {
      for (int index = 0; index < 4; ++index) {
        const Square quarter = square.quarter(index);
        const auto [across, down] =
            flow_at(shifted.move, quarter.x + quarter.side / 2, quarter.y + quarter.side / 2);
        parts += search(quarter, {(across + 2) >> 2, (down + 2) >> 2});
      }
    }
    if (parts > whole) return parts;
    moves_.resize(first);
    last_flow_ = flow_before;
    if (whole == 0) return 0;
    moves_.push_back(best.move);
    if (best.move.origin == Origin::canvas) last_flow_ = {best.move.flow.x, best.move.flow.y};
    return whole;
  }

  std::vector<Move> take_moves() { return std::move(moves_); }

 private:
  struct Candidate {
    Move move;
    float cost;  ///< the change of the error, plus the price of the bits
  };

  [[nodiscard]] float price_of(const Move& move) const {
    const Flow& flow = move.flow;
    float bits = kMoveBits;
    if (move.origin != Origin::canvas) return (bits + kRecallBits) * price_;
    if (flow.x != last_flow_.x || flow.y != last_flow_.y)
      bits += number_bits(flow.x) + number_bits(flow.y);
    if (flow.zoom != 0 || flow.turn != 0) bits += number_bits(flow.zoom) + number_bits(flow.turn);
    return bits * price_;
  }

  [[nodiscard]] float rough_cost(const Move& move) const {
    return rough_error(move, canvas_.origin(move.origin).y.view(), goal_) + price_of(move);
  }

  /// Walks downhill in two of the flow's numbers, with ever shorter steps.
  void descend(Candidate& best, std::array<int Flow::*, 2> axes, int longest) const {
    constexpr int kMostStrides = 6;
    for (int step = longest; step > 0; step /= 2) {
      for (int stride = 0; stride < kMostStrides; ++stride) {
        const Flow start = best.move.flow;
        for (const auto axis : axes) {
          for (const int change : {step, -step}) {
            Move move = best.move;
            move.flow.*axis = std::clamp(move.flow.*axis + change, -kLongestFlow, kLongestFlow);
            const float cost = rough_cost(move);
            if (cost >= best.cost) continue;
            best = {move, cost};
            break;
          }
        }
        if (best.move.flow == start || step < longest / 2) break;
      }
    }
  }

  /// The cost is a rough one. `resting` is the rough error with no move.
  [[nodiscard]] Candidate best_flow(const Square& square, const Flow& parents,
                                    float resting) const {
    Candidate best{{square, Origin::canvas, {}}, resting + (kMoveBits + 5) * price_};
    const Flow& earlier = hints_.flows.at(
        std::min((square.x + square.side / 2) / kFlowTile, hints_.flows.width() - 1),
        std::min((square.y + square.side / 2) / kFlowTile, hints_.flows.height() - 1));
    for (const Flow& flow : {parents, last_flow_, earlier}) {
      if (flow == best.move.flow || flow == Flow{}) continue;
      const Move move{square, Origin::canvas, flow};
      if (const float cost = rough_cost(move); cost < best.cost) best = {move, cost};
    }
    descend(best, {&Flow::x, &Flow::y}, first_step(square));
    if (square.side >= kSmallestTurningSquare) {
      descend(best, {&Flow::zoom, &Flow::turn}, 4);
      if (best.move.flow.zoom != 0 || best.move.flow.turn != 0)
        descend(best, {&Flow::x, &Flow::y}, 2);
    }
    best.cost -= resting;
    return best;
  }

  [[nodiscard]] Candidate best_move(const Candidate& shifted, float error, float resting) const {
    const Square& square = shifted.move.square;
    Candidate best{{}, 0};
    const auto consider = [&](const Move& move) {
      float cost = price_of(move) - exact_gain(move, canvas_, goal_, 0);
      if (cost >= best.cost) return;
      for (const int plane : {1, 2})
        cost -= kChromaWeight * exact_gain(move, canvas_, goal_, plane);
      if (cost < best.cost) best = {move, cost};
    };
    if (shifted.cost < 0 && shifted.move.flow != Flow{}) {
      consider(shifted.move);
      // The rough search is as soft, so it has promised a gain that only softening may give.
      if (best.cost > 0.9F * shifted.cost)
        consider({square, Origin::canvas, shifted.move.flow, true});
    }
    for (const Origin origin : {Origin::original, Origin::memory}) {
      if (origin == Origin::memory && !canvas_.has_memory()) continue;
      const Move move{square, origin, {}};
      if (rough_cost(move) - resting < best.cost) consider(move);
    }
    if (square.side <= kLargestSmoothed && error + best.cost > kLeastSmoothBits * price_)
      consider({square, Origin::smooth, {}});
    return best;
  }

  const Canvas& canvas_;
  const CanvasGoal& goal_;
  float price_;
  MoveHints& hints_;
  SquareValues errors_;
  std::vector<Move> moves_;
  Flow last_flow_;
};

}  // namespace

MoveHints::MoveHints(int width, int height)
    : settled(width, height),
      flows((width + kFlowTile - 1) / kFlowTile, (height + kFlowTile - 1) / kFlowTile) {}

Plan<Move> search_moves(const Canvas& canvas, const CanvasGoal& goal, float bit_price,
                        MoveHints& hints) {
  MoveSearch search(canvas, goal, bit_price, hints);
  const float profit =
      search.search(root_square(canvas.bounds().width, canvas.bounds().height), {});
  Plan<Move> plan{search.take_moves(), profit};
  for (const Move& move : plan.strokes) {
    const Box box = move.square.box().overlap(canvas.bounds());
    for (int y = box.top; y < box.bottom(); y += kFlowTile) {
      for (int x = box.left; x < box.right(); x += kFlowTile) {
        const auto [across, down] = flow_at(move, x, y);
        hints.flows.at(x / kFlowTile, y / kFlowTile) = {
            std::clamp(across / 4, -kLongestFlow, kLongestFlow),
            std::clamp(down / 4, -kLongestFlow, kLongestFlow)};
      }
    }
  }
  return plan;
}

}  // namespace snhc
