#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "codec/face_frame.h"
#include "codec/source_picture.h"

namespace snhc {

/// What the encoder allows one frame's retouch.
struct RetouchOrder {
  /// True at a key, where all that was retouched is lost and must be sent again.
  bool restarts = false;
  /// A `quant` that need not be whole. The price of bits grows with its square.
  float coarseness = 8;
  std::size_t most_bytes = 0;
  double seconds = 1.0 / 25;                  ///< that the frame lasts
  std::optional<std::int64_t> frames_to_key;  ///< until the next key that is foreseen
};

/// Closes the encoder's loop: draws what the decoder will, and codes what is still wrong with it.
class Retoucher {
 public:
  virtual ~Retoucher() = default;

  /// Returns Retouch::code, which is often empty and must be sent if it is not. Call it for every
  /// frame from a restart on. `decoded` is as the decoder will give it, with `head` always set.
  /// Throws DataError if that is damaged.
  virtual Bytes retouch(const FaceFrame& decoded, const SourcePicture& source,
                        const RetouchOrder& order) = 0;
};

}  // namespace snhc
