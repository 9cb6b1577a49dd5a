#include "codec/iso_values.h"

#include "codec/iso_fields.h"

namespace snhc {
namespace {

/// An intra model is fresh at its only use, so all its counts are 1.
std::uint32_t intra_total(const IsoLimits& limits) {
  return limits[kIntraMax] + limits[kIntraMin] + 1;
}

int read_number(IsoSegmentReader& segment, const IsoValues::Channel& channel, bool intra) {
  if (intra) {
    const std::uint32_t total = intra_total(channel.limits);
    const std::uint32_t symbol = segment.target(total);
    segment.take({symbol, 1, total});
    return static_cast<int>(symbol) - channel.limits[kIntraMin];
  }
  const auto [symbol, share] = channel.changes.find(segment.target(channel.changes.total()));
  segment.take(share);
  return symbol - channel.limits[kPredictedMin];
}

Share share_of(int number, const IsoValues::Channel& channel, bool intra) {
  const IsoLimits& limits = channel.limits;
  if (!intra) return channel.changes.share(number + limits[kPredictedMin]);
  return {static_cast<std::uint32_t>(number + limits[kIntraMin]), 1, intra_total(limits)};
}

}  // namespace

IsoValues IsoValues::of_face(const IsoSetup& setup) {
  IsoValues values;
  for (int n = 0; n < kIsoFieldCount; ++n) {
    const auto [fap, kind, most] = kIsoFields[n];
    const bool sent = setup.sent[fap - 1];
    const bool starts_fap = n == 0 || kIsoFields[n - 1].fap != fap;
    // The low-level FAPs have their segment even if none is sent.
    if (fap == kFirstLowLevelFap || (fap < kFirstLowLevelFap && sent && starts_fap)) {
      values.parts_.emplace_back();
    }
    if (!sent) continue;
    ++(kind == IsoField::Kind::flag ? values.parts_.back().flags : values.parts_.back().coded);
    values.add(n, fap < kFirstLowLevelFap ? IsoLimits{most, 0, most, most} : setup.limits[fap - 1]);
  }
  return values;
}

IsoValues IsoValues::of_body(const IsoSetup& setup) {
  IsoValues values;
  for (int n = 0; n < std::ssize(setup.sent); ++n) {
    if (setup.sent[n]) values.add(n, setup.limits[n]);
  }
  values.parts_.push_back({.coded = static_cast<int>(values.channels_.size())});
  return values;
}

void IsoValues::add(int field, const IsoLimits& limits) {
  channels_.push_back(
      {field, limits, SymbolCounts(limits[kPredictedMax] + limits[kPredictedMin] + 1)});
}

IsoValues::Numbers IsoValues::read(BitReader& bits, bool intra) const {
  Numbers numbers(channels_.size());
  std::size_t at = 0;
  for (const auto [coded, flags] : parts_) {
    IsoSegmentReader segment(bits);
    for (int n = 0; n < coded; ++n, ++at) numbers[at] = read_number(segment, channels_[at], intra);
    segment.finish();
    for (int n = 0; n < flags; ++n) numbers[at++] = bits.flag();
  }
  return numbers;
}

void IsoValues::write(BitWriter& bits, const Numbers& numbers, bool intra) const {
  std::size_t at = 0;
  for (const auto [coded, flags] : parts_) {
    SegmentWriter segment(bits);
    for (int n = 0; n < coded; ++n, ++at)
      segment.write(share_of(numbers[at], channels_[at], intra));
    segment.finish();
    for (int n = 0; n < flags; ++n) bits.flag(numbers[at++] != 0);
  }
}

void IsoValues::accept(const Numbers& numbers, bool intra) {
  std::size_t at = 0;
  for (const auto [coded, flags] : parts_) {
    for (int n = 0; n < coded + flags; ++n, ++at) {
      Channel& channel = channels_[at];
      if (intra || n >= coded) {
        channel.level = numbers[at];
      } else {
        channel.level += numbers[at];
        channel.changes.add(numbers[at] + channel.limits[kPredictedMin]);
      }
    }
  }
}

}  // namespace snhc
