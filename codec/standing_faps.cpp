#include "codec/standing_faps.h"

#include <set>

#include "codec/stock_faces.h"

namespace snhc {
namespace {

using FapMask = std::bitset<kFapCount + 1>;

constexpr FapMask kVisemeAndExpression{0b110};

/// The shapes that the frame defines: visemes by their numbers, and expressions after them.
std::vector<int> shapes_defined_by(const FapFrame& frame) {
  std::vector<int> shapes;
  const int viseme = frame.sent[1] && frame.viseme.define ? frame.viseme.select1 : 0;
  const int expression = frame.sent[2] && frame.expression.define ? frame.expression.select1 : 0;
  if (viseme > 0 && viseme < kVisemeCount) shapes.push_back(viseme);
  if (expression > 0 && expression < kExpressionCount) shapes.push_back(kVisemeCount + expression);
  return shapes;
}

/// A definition uses up the low-level FAPs of its frame.
FapMask held_after(const FapMask& held, const FapFrame& frame) {
  const FapMask all = (held & ~frame.released) | frame.sent;
  return shapes_defined_by(frame).empty() ? all : all & ~(frame.sent & ~kVisemeAndExpression);
}

}  // namespace

void StandingFaps::skip(const FapFrame& frame) {
  for (const int shape : shapes_defined_by(frame)) {
    FapFrame& definition = definitions_[shape] = frame;
    definition.sent.reset(shape < kVisemeCount ? 2 : 1);
  }
  held_.sent = held_after(held_.sent, frame);
  held_.released = (held_.released & ~frame.sent) | frame.released;
  if (frame.sent[1]) held_.viseme = frame.viseme;
  if (frame.sent[2]) held_.expression = frame.expression;
  held_.viseme.define = held_.expression.define = false;
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    if (frame.sent[number]) held_.values[number] = frame.values[number];
    if (!held_.sent[number]) held_.values[number] = 0;
  }
}

std::vector<FapFrame> StandingFaps::resume_with(const FapFrame& next) const {
  if (held_.sent.none() && definitions_.empty()) return {next};
  std::vector<FapFrame> frames;
  frames.reserve(definitions_.size() + 2);
  for (const auto& [shape, definition] : definitions_) frames.push_back(definition);
  // Standing values must not become part of a definition.
  const bool stands_apart = !shapes_defined_by(next).empty();
  StandingFaps joined = *this;
  if (!stands_apart) joined.skip(next);
  if (!frames.empty()) joined.held_.released |= kVisemeAndExpression & ~joined.held_.sent;
  frames.push_back(joined.held_);
  if (stands_apart) frames.push_back(next);
  return frames;
}

void StandingKeys::add(const FapFrame& frame, std::uint32_t key) {
  for (const int shape : shapes_defined_by(frame)) defined_under_[shape] = key;
  const FapMask changed = frame.sent | (held_ & frame.released);
  for (int number = 1; number <= kFapCount; ++number) {
    if (changed[number]) changed_under_[number] = key;
  }
  held_ = held_after(held_, frame);
}

std::vector<std::uint32_t> StandingKeys::needed_by(const FapFrame& next) const {
  const FapMask unsaid = ~(next.sent | next.released);
  std::set<std::uint32_t> keys;
  for (const auto& [shape, key] : defined_under_) keys.insert(key);
  for (int number = 1; number <= kFapCount; ++number) {
    if (unsaid[number] && held_[number]) keys.insert(changed_under_[number]);
  }
  // Those frames may also send FAPs that have been released since.
  for (int number = 1; number <= kFapCount && !keys.empty(); ++number) {
    if (unsaid[number] && changed_under_[number] > *keys.begin())
      keys.insert(changed_under_[number]);
  }
  return {keys.begin(), keys.end()};
}

}  // namespace snhc
