#pragma once

#include <vector>

#include "codec/bytes.h"
#include "face/blend_frame.h"

namespace snhc {

/// The protocol allows 1500 bytes. This also fits Ethernet under the headers of UDP and IPv6.
constexpr std::size_t kLargestVmcBundle = 1452;

/// A frame in the VMC protocol, as OSC 1.0 bundles to be sent in order, one to a datagram. The last
/// message applies the shapes.
std::vector<Bytes> vmc_bundles(const BlendFrame& frame);

}  // namespace snhc
