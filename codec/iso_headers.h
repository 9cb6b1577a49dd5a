#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "codec/fap_table.h"
#include "codec/iso_bits.h"
#include "codec/track_info.h"

/// The fields of an MPEG-4 FBA plane that come before its values. Readers throw DataError.
namespace snhc {

/// The last bytes of start codes, after 00 00 01.
constexpr std::uint8_t kIsoObjectStart = 0xBA;
constexpr std::uint8_t kIsoObjectEnd = 0xB1;
/// Our own limit, with which any plane fits a sample.
constexpr int kMaxSkippedFrames = 100'000;
/// A range's ends are multiples of this, up to kIsoWidestLimit.
constexpr int kIsoLimitUnit = 60;
constexpr int kIsoWidestLimit = 31 * kIsoLimitUnit;

struct PlaneHeader {
  bool intra = false;
  bool has_face = true;
  bool has_body = false;
  std::optional<Fraction> frame_rate{};  ///< intra only; written as nearest_iso_rate()
  std::optional<int> time_code{};        ///< intra only; seconds since midnight
  int skipped = 0;                       ///< frames before this one that have no plane
};

PlaneHeader read_plane_header(BitReader& bits);
void write_plane_header(BitWriter& bits, const PlaneHeader& header);
/// The rate, the time code and the skipped frames alone, which a mesh object's planes have too.
void read_temporal_header(BitReader& bits, bool intra, PlaneHeader& header);
void write_temporal_header(BitWriter& bits, bool intra, const PlaneHeader& header);
/// The nearest rate that a plane can state, in lowest terms.
Fraction nearest_iso_rate(Fraction rate);

/// What a group sends, and what becomes of its other members.
enum class MaskType : std::uint8_t { none, rest_held, rest_released, all };

/// The ends of a parameter's ranges as magnitudes, in the stream's order.
using IsoLimits = std::array<int, 4>;
enum IsoLimit : std::uint8_t { kIntraMax, kIntraMin, kPredictedMax, kPredictedMin };

/// What an intra plane says about the face or the body. It holds until the next one.
struct IsoSetup {
  int quant = 1;                  ///< 0 makes every step 1
  std::vector<MaskType> types{};  ///< by group, from 0
  /// Both by parameter, from 0: FAP n is at n - 1.
  std::vector<bool> sent{};
  std::vector<IsoLimits> limits{};
};

IsoSetup read_face_setup(BitReader& bits);
IsoSetup read_body_setup(BitReader& bits);
/// Writes all four lists of limits.
void write_face_setup(BitWriter& bits, const IsoSetup& setup);

}  // namespace snhc
