#pragma once

#include <memory>

#include "codec/retoucher.h"

namespace snhc {

/// Retouches the heads that FaceTracker makes. It needs the landmark model once it is used.
std::unique_ptr<Retoucher> make_portrait_retoucher();

}  // namespace snhc
