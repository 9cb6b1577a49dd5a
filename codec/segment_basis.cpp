#include "codec/segment_basis.h"

#include <algorithm>

#include "codec/face_frame.h"

namespace snhc {

void SegmentBasis::grow() {
  for (auto& row : rows_) row.push_back(0);
  rows_.emplace_back(rows_.size() + 1).back() = kBasisOne;
}

void SegmentBasis::turn(const PlaneTurn& turn) {
  const std::int64_t cosine = turn.cosine();
  const std::int64_t sine = turn.sine();
  const auto entry = [](std::int64_t sum) {
    return static_cast<std::int32_t>(std::clamp(descale(sum), -kBasisOne, kBasisOne));
  };
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    const std::int64_t to = rows_[turn.to][i];
    const std::int64_t from = rows_[turn.from][i];
    rows_[turn.to][i] = entry(cosine * to + sine * from);
    rows_[turn.from][i] = entry(cosine * from - sine * to);
  }
}

std::vector<PlaneTurn> pairing_turns(std::span<const int> channels) {
  constexpr std::array kLeftFaps{6,  8,  10, 12, 19, 21, 23, 25, 27, 29, 31, 33,
                                 35, 37, 39, 41, 53, 55, 57, 59, 61, 65, 67};
  constexpr std::array kInnerLipFaps{4, 5, 6, 8, 10, 12};
  constexpr int kToOuterLip = 47;
  constexpr int kTwoIntoFour = 98;  // the angle that joins two equal channels to four

  std::vector<PlaneTurn> turns;
  const auto pair = [&](int to_fap, int from_fap, int angle) {
    const auto place = [&](int number) -> std::size_t {
      return std::ranges::find(channels, fap_channel(number)) - channels.begin();
    };
    const PlaneTurn turn{place(to_fap), place(from_fap), angle};
    if (std::max(turn.to, turn.from) < channels.size()) turns.push_back(turn);
  };
  for (const int left : kLeftFaps) pair(left, left + 1, kMostAngle);
  for (const int inner : kInnerLipFaps) pair(inner, inner + kToOuterLip, kMostAngle);
  pair(fap("lower_t_lip_lm"), fap("lower_t_midlip"), kTwoIntoFour);
  pair(fap("raise_b_lip_lm"), fap("raise_b_midlip"), kTwoIntoFour);
  return turns;
}

}  // namespace snhc
