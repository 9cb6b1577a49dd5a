#include "face/speech/bookmark_track.h"

#include <algorithm>
#include <cmath>

namespace snhc {

double BookmarkTrack::Transition::at(double time) const {
  if (time >= end()) return curve == Curve::triangular ? from : to;
  double share = std::max(time - start, 0.0) / seconds;
  if (curve == Curve::triangular) share = 1 - std::abs(1 - share);
  // The cubic with no slope at either end, which never overshoots.
  if (curve == Curve::hermite) share *= share * (3 - 2 * share);
  return from + (to - from) * share;
}

double BookmarkTrack::Transition::end() const {
  return start + (curve == Curve::triangular ? 2 : 1) * seconds;
}

void BookmarkTrack::Transition::redirect(double amplitude, const Bookmark& bookmark, double time) {
  *this = {at(std::max(time, start)), amplitude, time, bookmark.milliseconds / 1000.0,
           bookmark.curve};
}

void BookmarkTrack::add(const Bookmark& bookmark, double time) {
  waiting_.push_back({bookmark, time});
  Transition transition;
  transition.redirect(0, bookmark, time);
  end_ = std::max(end_, transition.end());
}

void BookmarkTrack::begin(const Bookmark& bookmark, double time) {
  if (bookmark.fap != fap("expression")) {
    faps_[bookmark.fap].redirect(bookmark.amplitude, bookmark, time);
    return;
  }
  has_expression_ = true;
  const Expression& named = bookmark.expression;
  for (int select = 1; select < kExpressionCount; ++select) {
    const int amplitude = (named.select1 == select ? named.intensity1 : 0) +
                          (named.select2 == select ? named.intensity2 : 0);
    expressions_[select].redirect(amplitude, bookmark, time);
  }
}

/// FAP 2 has two places, which go to the strongest. An expression of over 63 may take both.
Expression BookmarkTrack::expression_at(double time) const {
  std::array<int, kExpressionCount> left{};
  for (int select = 1; select < kExpressionCount; ++select)
    left[select] = static_cast<int>(std::lround(expressions_[select].at(time)));
  const auto take_strongest = [&left](std::uint8_t& select, std::uint8_t& intensity) {
    select = static_cast<std::uint8_t>(std::ranges::max_element(left) - left.begin());
    intensity = static_cast<std::uint8_t>(std::min(left[select], 63));
    left[select] -= intensity;
  };
  Expression expression;
  take_strongest(expression.select1, expression.intensity1);
  take_strongest(expression.select2, expression.intensity2);
  return expression;
}

FapFrame BookmarkTrack::frame(double time) {
  for (; !waiting_.empty() && waiting_.front().time <= time; waiting_.pop_front())
    begin(waiting_.front().bookmark, waiting_.front().time);

  FapFrame frame;
  if (has_expression_) {
    frame.sent.set(fap("expression"));
    frame.expression = expression_at(time);
  }
  std::bitset<kFapCount + 1> at_rest;
  for (const auto& [number, transition] : faps_) {
    frame.set(number, static_cast<std::int32_t>(std::lround(transition.at(time))));
    // A bookmark from 0 to 0 asks for the FAP to be held there.
    at_rest[number] =
        time >= transition.end() && frame.values[number] == 0 && transition.from != transition.to;
  }
  std::erase_if(faps_, [&at_rest](const auto& entry) { return at_rest[entry.first]; });
  frame.released = to_release_ & ~frame.sent;
  to_release_ = at_rest;
  return frame;
}

}  // namespace snhc
