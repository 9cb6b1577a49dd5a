#pragma once

#include <memory>
#include <vector>

#include "codec/face_frame.h"
#include "codec/fit_table.h"
#include "codec/pca_basis.h"

namespace snhc {

/// What a decoder needs beyond a key. It travels in the head's place.
struct FaceSetup {
  std::shared_ptr<const FitTable> fit;
  std::shared_ptr<const PcaBasis> learned_pca;
  std::shared_ptr<const Bytes> head;

  /// If it has none, it is sent as the head's own bytes.
  [[nodiscard]] bool has_tables() const { return fit || learned_pca; }
  /// The FAPs as they are coded: without those that the table derives, and with `pca` as
  /// components.
  [[nodiscard]] FapFrame reduce(FapFrame faps, bool pca) const;
  /// Undoes reduce().
  [[nodiscard]] FapFrame restore(FapFrame faps, bool pca) const;
};

/// The tables that suit a track: `fit` unless `learns_fit`, and with `learns_pca` a basis for the
/// FAPs that are left.
FaceSetup learn_setup(std::vector<FapFrame> frames, int quant, std::shared_ptr<const FitTable> fit,
                      bool learns_fit, bool learns_pca);

/// Null if there is nothing to send.
std::shared_ptr<const Bytes> write_setup(const FaceSetup& setup);
/// Throws DataError.
FaceSetup read_setup(ByteSpan bytes, bool has_tables);

}  // namespace snhc
