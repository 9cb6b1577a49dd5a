#include "mesh2d/stroke_model.h"

#include <cstdlib>
#include <string>
#include <type_traits>

#include "codec/error.h"

namespace snhc {
namespace {

int checked(std::int64_t value, int low, int high, const char* name) {
  if (value < low || value > high) {
    throw DataError(std::string("a retouch is damaged: it has ") + name + " out of range");
  }
  return static_cast<int>(value);
}

/// One more than the place of the last level in the scan that is not 0.
int count_of(const DabLevels& levels) {
  int count = kDabLevels;
  while (count > 0 && levels[kDabScan[count - 1]] == 0) --count;
  return count;
}

/// Zeros past a code's end must not spell a whole canvas of strokes.
void check_length(const RangeEncoder& /*encoder*/) {}
void check_length(const RangeDecoder& decoder) {
  if (decoder.is_exhausted()) throw DataError("a retouch is cut short");
}

}  // namespace

StrokeModel::StrokeModel(int width, int height) : bounds_{0, 0, width, height} {
  for (int side = kSmallestSquare; side <= root_square(width, height).side; side *= 2)
    move_tree_.history.emplace_back((width + side - 1) / side, (height + side - 1) / side);
  dab_tree_.history = move_tree_.history;
}

void StrokeModel::encode(const Strokes& strokes, RangeEncoder& encoder) { code(encoder, strokes); }

Strokes StrokeModel::decode(RangeDecoder& decoder) { return code(decoder, {}); }

template <class Coder>
Strokes StrokeModel::code(Coder& coder, const Strokes& strokes) {
  Strokes coded;
  coded.moves = code_list(coder, move_tree_, strokes.moves);
  coded.dabs = code_list(coder, dab_tree_, strokes.dabs);
  return coded;
}

template <class Coder, class Stroke>
std::vector<Stroke> StrokeModel::code_list(Coder& coder, TreeModel& tree,
                                           const std::vector<Stroke>& given) {
  std::vector<Stroke> coded;
  if (!tree.any.code(coder, !given.empty())) return coded;
  for (Plane<std::uint8_t>& level : tree.history) {
    std::for_each_n(level.row(0), level.width() * level.height(),
                    [](std::uint8_t& bits) { bits >>= 1; });
  }
  code_square(coder, tree, root_square(bounds_.width, bounds_.height), given, coded);
  return coded;
}

/// The square holds at least one stroke.
template <class Coder, class Stroke>
void StrokeModel::code_square(Coder& coder, TreeModel& tree, const Square& square,
                              const std::vector<Stroke>& given, std::vector<Stroke>& coded) {
  const auto history = [&](const Square& of) -> std::uint8_t& {
    return tree.history[of.level()].at(of.x / of.side, of.y / of.side);
  };
  const auto next_is_in = [&](const Square& area) {
    return coded.size() < given.size() &&
           area.box().contains(given[coded.size()].square.x, given[coded.size()].square.y);
  };
  check_length(coder);
  history(square) |= 0x80;
  Stroke stroke = next_is_in(square) ? given[coded.size()] : Stroke{};
  const bool must_split = std::is_same_v<Stroke, Dab> && square.side > kLargestDab;
  if (!must_split && (square.side == kSmallestSquare ||
                      !tree.splits[square.level()].code(coder, stroke.square != square))) {
    stroke.square = square;
    coded.push_back(code_stroke(coder, stroke));
    return;
  }
  std::vector<Square> quarters;
  for (int index = 0; index < 4; ++index) {
    const Square quarter = square.quarter(index);
    if (bounds_.contains(quarter.x, quarter.y)) quarters.push_back(quarter);
  }
  bool any = false;
  for (const Square& quarter : quarters) {
    const int heat = std::min(kHeats - 1, (std::popcount(history(quarter)) + 1) / 2);
    const bool is_implied = !any && quarter == quarters.back();
    if (is_implied || tree.used[heat][any ? 1 : 0].code(coder, next_is_in(quarter))) {
      any = true;
      code_square(coder, tree, quarter, given, coded);
    }
  }
}

template <class Coder>
Move StrokeModel::code_stroke(Coder& coder, const Move& move) {
  int origin = 0;
  while (origin < kOriginCount - 1 &&
         later_origin_[origin].code(coder, static_cast<int>(move.origin) > origin)) {
    ++origin;
  }
  Move coded{move.square, static_cast<Origin>(origin), {}};
  if (coded.origin == Origin::smooth) return coded;
  const int kind = coded.origin == Origin::canvas ? 0 : 1;
  const auto part = [&](AdaptiveInteger& model, int value) {
    return checked(model.code(coder, value), -kLongestFlow, kLongestFlow, "a motion");
  };
  Flow& flow = coded.flow;
  if (kind == 0) flow = last_flow_;
  if (!repeats_flow_[kind].code(coder, move.flow.x == flow.x && move.flow.y == flow.y)) {
    flow.x = part(flow_[kind], move.flow.x);
    flow.y = part(flow_[kind], move.flow.y);
  }
  if (kind == 0) last_flow_ = flow;
  coded.is_soft = is_soft_[kind].code(coder, move.is_soft);
  if (move.square.side >= kSmallestTurningSquare &&
      turns_.code(coder, move.flow.zoom != 0 || move.flow.turn != 0)) {
    flow.zoom = part(flow_[2], move.flow.zoom);
    flow.turn = part(flow_[2], move.flow.turn);
  }
  return coded;
}

template <class Coder>
Dab StrokeModel::code_stroke(Coder& coder, const Dab& dab) {
  last_step_ = checked(last_step_ + step_change_.code(coder, dab.step - last_step_), kFinestDabStep,
                       kCoarsestDabStep, "a step");
  Dab coded{dab.square, last_step_, {}};
  std::array<bool, 3> has{true, false, false};
  if (dab.square.side >= kSmallestColouredDab) {
    has[1] = has_chroma_[0].code(coder, count_of(dab.planes[1]) > 0);
    has[2] = has_chroma_[has[1] ? 2 : 1].code(coder, count_of(dab.planes[2]) > 0);
    has[0] = !(has[1] || has[2]) || has_luma_.code(coder, count_of(dab.planes[0]) > 0);
  }
  for (int plane = 0; plane < 3; ++plane) {
    if (has[plane])
      coded.planes[plane] = code_levels(coder, levels_[std::min(plane, 1)], dab.planes[plane]);
  }
  return coded;
}

template <class Coder>
DabLevels StrokeModel::code_levels(Coder& coder, LevelModel& model, const DabLevels& levels) {
  const int last = checked(model.count.code_magnitude(coder, std::max(count_of(levels) - 1, 0)), 0,
                           kDabLevels - 1, "a count");
  DabLevels coded{};
  for (int place = last; place >= 0; --place) {
    const int at = kDabScan[place];
    const int row = at / kDabFrequencies;
    const int column = at % kDabFrequencies;
    int near = 0;
    for (const auto& [right, below] : {std::pair{1, 0}, {0, 1}, {1, 1}, {2, 0}, {0, 2}}) {
      if (std::max(column + right, row + below) < kDabFrequencies)
        near += std::abs(coded[at + right + below * kDabFrequencies]);
    }
    const int size = std::abs(levels[at]);
    const int band = std::min(3, (row + column + 1) / 2);
    if (place < last && !model.nonzero[band][std::min(near, 2)].code(coder, size > 0)) continue;
    std::int64_t magnitude = 1;
    if (model.over_one[std::min(near / 2, 2)].code(coder, size > 1))
      magnitude = 2 + model.rest.code_magnitude(coder, std::max(size - 2, 0));
    const int sign = coder.code(levels[at] < 0, kEvenChance) ? -1 : 1;
    coded[at] =
        static_cast<std::int16_t>(sign * checked(magnitude, 1, kLargestDabLevel, "a level"));
  }
  return coded;
}

}  // namespace snhc
