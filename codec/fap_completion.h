#pragma once

#include "codec/face_frame.h"
#include "codec/stock_faces.h"

namespace snhc {

/// Turns what a stream sends into what a player draws (docs/formats/faps.md).
class FapCompleter {
 public:
  /// Call it for each frame in order. The result sends all low-level FAPs and nothing else.
  FapFrame complete(const FapFrame& frame);

 private:
  void remember(const FapFrame& frame);
  void define(const FapFrame& frame);

  FapFrame held_;  ///< `sent` marks what has been sent and not released since
  std::array<FapValues, kVisemeCount> visemes_ = stock_visemes();
  std::array<FapValues, kExpressionCount> expressions_ = stock_expressions();
};

}  // namespace snhc
