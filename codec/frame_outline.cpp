#include "codec/frame_outline.h"

#include <algorithm>

#include "codec/error.h"

namespace snhc {
namespace {

template <class Coder>
std::uint8_t code_field(Coder& coder, std::uint8_t value, int bits) {
  return static_cast<std::uint8_t>(code_bits(coder, value, bits));
}

template <class Coder>
Viseme code_fields(Coder& coder, const Viseme& viseme) {
  return {code_field(coder, viseme.select1, 4), code_field(coder, viseme.select2, 4),
          code_field(coder, viseme.blend, 6), coder.code(viseme.define, kEvenChance)};
}

template <class Coder>
Expression code_fields(Coder& coder, const Expression& expression) {
  return {
      code_field(coder, expression.select1, 3),      code_field(coder, expression.intensity1, 6),
      code_field(coder, expression.select2, 3),      code_field(coder, expression.intensity2, 6),
      coder.code(expression.init_face, kEvenChance), coder.code(expression.define, kEvenChance)};
}

template <class Coder>
void code_flips(Coder& coder, std::array<AdaptiveBit, 2>& flips,
                const std::bitset<kFapCount + 1>& wanted, std::bitset<kFapCount + 1>& mask) {
  bool flipped = false;
  for (int number = 1; number <= kFapCount; ++number) {
    flipped = flips[flipped].code(coder, wanted[number] != mask[number]);
    if (flipped) mask.flip(number);
  }
}

}  // namespace

void FrameOutline::describe(const FaceFrame& frame) {
  face_present = frame.face_present;
  sent = frame.faps.sent;
  sent.reset(0);
  released = frame.faps.released;
  released.reset(0);
  if (sent[fap("viseme")]) viseme = frame.faps.viseme;
  if (sent[fap("expression")]) expression = frame.faps.expression;
}

FaceFrame FrameOutline::empty_frame() const {
  FaceFrame frame;
  frame.face_present = face_present;
  frame.faps.sent = sent;
  frame.faps.released = released;
  if (sent[fap("viseme")]) frame.faps.viseme = viseme;
  if (sent[fap("expression")]) frame.faps.expression = expression;
  return frame;
}

bool is_valid(const Viseme& viseme) {
  return viseme.select1 <= 14 && viseme.select2 <= 14 && viseme.blend <= 63;
}

bool is_valid(const Expression& expression) {
  return expression.select1 <= 6 && expression.select2 <= 6 && expression.intensity1 <= 63 &&
         expression.intensity2 <= 63;
}

template <class Coder>
void OutlineModel::code(Coder& coder, const FrameOutline& outline) {
  // These leave a still frame over 1/128 of the range, which always holds a whole byte's worth.
  constexpr Chance kMostUsual = 0xF800;
  constexpr Chance kStill = 0xC000;

  FrameOutline kept = last_;
  kept.moves = outline.moves;
  kept.face_present = outline.face_present;
  const bool same = outline == kept;
  const bool usual = coder.code(same && outline.moves && outline.face_present,
                                std::min(usual_.chance(), kMostUsual));
  usual_.learn(usual);
  if (usual) {
    last_.moves = last_.face_present = true;
  } else if (coder.code(same && !outline.moves, kStill)) {
    last_.moves = false;
    last_.face_present = coder.code(outline.face_present, kEvenChance);
  } else {
    code_changes(coder, outline);
  }
}

template <class Coder>
void OutlineModel::code_changes(Coder& coder, const FrameOutline& outline) {
  last_.moves = moves_.code(coder, outline.moves);
  last_.face_present = present_.code(coder, outline.face_present);
  if (mask_changes_.code(coder, outline.sent != last_.sent)) {
    code_flips(coder, flips_, outline.sent, last_.sent);
  }
  if (releases_change_.code(coder, outline.released != last_.released)) {
    code_flips(coder, release_flips_, outline.released, last_.released);
  }
  if (rests_change_.code(coder,
                         outline.resting != last_.resting || outline.zeroed != last_.zeroed)) {
    code_rests(coder, outline);
  }
  code_scale(coder, outline.scale);
  if (last_.sent[fap("viseme")] && viseme_changes_.code(coder, outline.viseme != last_.viseme)) {
    last_.viseme = code_fields(coder, outline.viseme);
  }
  if (last_.sent[fap("expression")] &&
      expression_changes_.code(coder, outline.expression != last_.expression)) {
    last_.expression = code_fields(coder, outline.expression);
  }
  if (!is_valid(last_.viseme) || !is_valid(last_.expression)) {
    throw DataError("a face packet is damaged: it names an unknown viseme or expression");
  }
}

template <class Coder>
void OutlineModel::code_rests(Coder& coder, const FrameOutline& outline) {
  std::array<bool, 2> flipped{};
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    if (!last_.sent[number]) continue;
    const bool was = last_.resting[number];
    flipped[was] = rest_flips_[was][flipped[was]].code(coder, outline.resting[number] != was);
    last_.resting[number] = was != flipped[was];
    last_.zeroed[number] = last_.resting[number] &&
                           zeroed_[was + last_.zeroed[number]].code(coder, outline.zeroed[number]);
  }
}

template <class Coder>
void OutlineModel::code_scale(Coder& coder, int scale) {
  const std::int64_t coded = last_.scale + scale_changes_.code(coder, scale - last_.scale);
  if (coded < kLeastScale || coded > kMostScale) {
    throw DataError("a face packet is damaged: it holds a scale out of range");
  }
  last_.scale = static_cast<int>(coded);
}

template void OutlineModel::code(RangeEncoder&, const FrameOutline&);
template void OutlineModel::code(RangeDecoder&, const FrameOutline&);

}  // namespace snhc
