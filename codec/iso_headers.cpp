#include "codec/iso_headers.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

namespace snhc {
namespace {

constexpr int kSkipGoesOn = 15;
constexpr int kMaxSixteenths = 0xFFF;

/// How an object's parameters are grouped.
struct Layout {
  std::span<const int> group_sizes;
  int groups_without_limits;  ///< at the start
};

constexpr auto kFaceGroupSizes = [] {
  std::array<int, kFapGroupCount> sizes{};
  for (const FapSpec& spec : kFaps) ++sizes[spec.group - 1];
  return sizes;
}();
constexpr std::array kBodyGroupSizes{3,  4,  4,  6,  6,  5,  5, 7,  7,  12, 15, 18,
                                     18, 12, 16, 16, 13, 13, 6, 22, 22, 22, 22, 22};
constexpr Layout kFace{kFaceGroupSizes, 1};
constexpr Layout kBody{kBodyGroupSizes, 0};

/// A rate as it is coded: sixteenths of a frame a second, times 1000/1001 if `slowed`.
struct RateCode {
  int sixteenths;
  bool slowed;

  [[nodiscard]] Fraction rate() const {
    const int numerator = sixteenths * (slowed ? 1000 : 1);
    const int denominator = 16 * (slowed ? 1001 : 1);
    const int common = std::gcd(numerator, denominator);
    return {numerator / common, denominator / common};
  }
};

RateCode rate_code(Fraction rate) {
  const double wanted = 16.0 * rate.numerator / rate.denominator;
  const auto nearest = [](double value) {
    return static_cast<int>(std::clamp<double>(std::round(value), 1, kMaxSixteenths));
  };
  const int plain = nearest(wanted);
  const int slowed = nearest(wanted * 1.001);
  if (std::abs(slowed / 1.001 - wanted) < std::abs(plain - wanted) - 1e-9) return {slowed, true};
  return {plain, false};
}

int read_time_code(BitReader& bits) {
  const std::uint32_t hours = bits.read(5);
  const std::uint32_t minutes = bits.read(6);
  bits.marker();
  return static_cast<int>((hours * 60 + minutes) * 60 + bits.read(6));
}

int read_skip_count(BitReader& bits) {
  int count = 0;
  for (int part = kSkipGoesOn; part == kSkipGoesOn;) {
    part = static_cast<int>(bits.read(4));
    count += part;
    if (count > kMaxSkippedFrames) {
      throw DataError("the MPEG-4 stream skips more than " + std::to_string(kMaxSkippedFrames) +
                      " frames at once");
    }
  }
  return count;
}

bool has_mask(MaskType type) {
  return type == MaskType::rest_held || type == MaskType::rest_released;
}

/// Walks a list of limits, which has a marker before every fourth member of each group.
void walk_limits(const Layout& layout, const IsoSetup& setup, auto&& marker, auto&& limit) {
  std::size_t first = 0;
  for (int group = 0; const int size : layout.group_sizes) {
    const bool listed = group++ >= layout.groups_without_limits;
    for (int member = 0; listed && member < size; ++member) {
      if (member % 4 == 0) marker();
      if (setup.sent[first + member]) limit(first + member);
    }
    first += size;
  }
}

/// A limit whose list is not sent is taken from `defaults`, which is empty if none are known.
IsoSetup read_setup(BitReader& bits, const Layout& layout, std::vector<IsoLimits> defaults) {
  IsoSetup setup{.quant = static_cast<int>(bits.read(5))};
  for (const int size : layout.group_sizes) {
    bits.marker();
    const MaskType type = setup.types.emplace_back(static_cast<MaskType>(bits.read(2)));
    for (int member = 0; member < size; ++member) {
      setup.sent.push_back(has_mask(type) ? bits.flag() : type == MaskType::all);
    }
  }
  bits.skip(1);  // the suggested gender
  if (bits.flag()) fail_iso("uses the DCT mode, whose code tables are not public");
  const std::uint32_t lists = bits.read(4);
  if (defaults.empty() && lists != 0xF) {
    fail_iso("has body data with default ranges, which are not public, so it cannot be passed");
  }
  setup.limits = std::move(defaults);
  setup.limits.resize(setup.sent.size());
  for (int list = 0; list < 4; ++list) {
    if ((lists & 8U >> list) == 0) continue;
    walk_limits(
        layout, setup, [&] { bits.marker(); },
        [&](std::size_t n) { setup.limits[n][list] = kIsoLimitUnit * bits.read(5); });
  }
  return setup;
}

}  // namespace

PlaneHeader read_plane_header(BitReader& bits) {
  PlaneHeader header;
  header.intra = bits.flag();
  header.has_body = bits.flag();
  header.has_face = bits.flag();
  read_temporal_header(bits, header.intra, header);
  return header;
}

void read_temporal_header(BitReader& bits, bool intra, PlaneHeader& header) {
  if (intra && bits.flag()) {
    const RateCode code{static_cast<int>(bits.read(12)), bits.flag()};
    if (code.sixteenths > 0) header.frame_rate = code.rate();
  }
  if (intra && bits.flag()) header.time_code = read_time_code(bits);
  if (bits.flag()) header.skipped = read_skip_count(bits);
}

void write_plane_header(BitWriter& bits, const PlaneHeader& header) {
  bits.flag(header.intra);
  bits.flag(header.has_body);
  bits.flag(header.has_face);
  write_temporal_header(bits, header.intra, header);
}

void write_temporal_header(BitWriter& bits, bool intra, const PlaneHeader& header) {
  if (intra) {
    bits.flag(header.frame_rate.has_value());
    if (header.frame_rate) {
      const RateCode code = rate_code(*header.frame_rate);
      bits.write(code.sixteenths, 12);
      bits.flag(code.slowed);
    }
    bits.flag(header.time_code.has_value());
    if (header.time_code) {
      bits.write(*header.time_code / 3600 % 24, 5);
      bits.write(*header.time_code / 60 % 60, 6);
      bits.flag(true);
      bits.write(*header.time_code % 60, 6);
    }
  }
  bits.flag(header.skipped > 0);
  if (header.skipped == 0) return;
  for (int left = header.skipped; left >= 0; left -= kSkipGoesOn) {
    bits.write(std::min(left, kSkipGoesOn), 4);
  }
}

Fraction nearest_iso_rate(Fraction rate) { return rate_code(rate).rate(); }

IsoSetup read_face_setup(BitReader& bits) {
  std::vector<IsoLimits> defaults;
  defaults.reserve(kFapCount);
  for (const FapSpec& spec : kFaps) {
    defaults.push_back({spec.intra_limit, spec.one_way ? 0 : spec.intra_limit, spec.predicted_limit,
                        spec.predicted_limit});
  }
  return read_setup(bits, kFace, std::move(defaults));
}

IsoSetup read_body_setup(BitReader& bits) { return read_setup(bits, kBody, {}); }

void write_face_setup(BitWriter& bits, const IsoSetup& setup) {
  bits.write(setup.quant, 5);
  std::size_t first = 0;
  for (int group = 0; const int size : kFace.group_sizes) {
    const MaskType type = setup.types[group++];
    bits.flag(true);
    bits.write(static_cast<std::uint32_t>(type), 2);
    for (int n = 0; has_mask(type) && n < size; ++n) bits.flag(setup.sent[first + n]);
    first += size;
  }
  bits.write(0, 2);  // the suggested gender, and the predictive mode
  bits.write(0xF, 4);
  for (int list = 0; list < 4; ++list) {
    walk_limits(
        kFace, setup, [&] { bits.flag(true); },
        [&](std::size_t n) { bits.write(setup.limits[n][list] / kIsoLimitUnit, 5); });
  }
}

}  // namespace snhc
