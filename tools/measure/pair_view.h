#pragma once

#include <memory>

#include "tools/cli/output_file.h"
#include "tools/media/frame_reader.h"

namespace snhc {

/// Shows pairs of frames to a person, in the draft of an output file.
class PairView {
 public:
  virtual ~PairView() = default;

  virtual void add(const Frame& source, const Frame& other) = 0;
  /// Completes the draft. At least one pair must have been added.
  virtual void finish() = 0;
};

/// A video with the source on the left, and the sound of `audio`.
std::unique_ptr<PairView> make_side_by_side(const OutputFile& output, const Media& audio);

/// A PNG of a few pairs, with the source above, spread over the `count` that are expected.
std::unique_ptr<PairView> make_contact_sheet(const OutputFile& output, long count);

}  // namespace snhc
