#pragma once

#include <bitset>
#include <optional>
#include <span>

#include "codec/fap_completion.h"
#include "codec/iso_fields.h"
#include "codec/iso_headers.h"

/// Chooses what the iso encoder's planes hold: levels, masks and ranges.
namespace snhc {

using FapSet = std::bitset<kFapCount + 1>;

/// What a frame asks of its plane. A plane has every FAP of its mask, so there is a level for each:
/// the frame's own, or else the one that it holds, or else a player's estimate.
struct IsoTarget {
  IsoFieldValues levels{};
  FapSet given;     ///< sent by now, and not released since
  FapSet released;  ///< sent once, and released since
  /// A definition is made of the FAPs in its plane, so a frame with one allows only this mask.
  std::optional<FapSet> exact_mask;
};

/// Follows the frames, to know what each leaves unsaid.
class IsoTargets {
 public:
  /// Throws DataError, and changes nothing, if FAP 1 or 2 is out of range.
  IsoTarget next(const FapFrame& frame, int quant);

 private:
  void hold(const FapFrame& frame);

  FapFrame held_;
  FapCompleter completer_;
};

/// The mask that real streams would have: whole groups, but for those in which a FAP is released.
FapSet whole_group_mask(const IsoTarget& target);
/// Whether each group of low-level FAPs is wholly in the mask, or wholly out.
bool has_whole_groups(const FapSet& mask);

/// With the ranges and mask types that real streams have.
IsoSetup widest_setup(const IsoTarget& target, const FapSet& mask, int quant);
/// The smallest that serves all these frames. They agree in `released` and `exact_mask`.
IsoSetup tightest_setup(std::span<const IsoTarget> targets, int quant);

}  // namespace snhc
