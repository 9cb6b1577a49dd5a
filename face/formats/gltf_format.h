#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <string_view>

namespace snhc {

static_assert(std::endian::native == std::endian::little, "glTF's numbers are copied as they are");

constexpr std::string_view kGlbMagic = "glTF";
constexpr std::uint32_t kGlbVersion = 2;
constexpr std::size_t kGltfExtrasVersion = 1;  ///< of the block extras.snhc
constexpr std::uint32_t kGlbJsonChunk = 0x4E4F534A;
constexpr std::uint32_t kGlbBinaryChunk = 0x004E4942;

enum GltfComponent : std::uint16_t {
  kGltfInt8 = 5120,
  kGltfUint8 = 5121,
  kGltfInt16 = 5122,
  kGltfUint16 = 5123,
  kGltfUint32 = 5125,
  kGltfFloat = 5126,
};

/// glTF's colours are linear light, but for those in pictures. These are sRGB's curves on 0 to 1.
inline float srgb_of(float light) {
  return light <= 0.0031308F ? 12.92F * light : 1.055F * std::pow(light, 1 / 2.4F) - 0.055F;
}
inline float light_of(float srgb) {
  return srgb <= 0.04045F ? srgb / 12.92F : std::pow((srgb + 0.055F) / 1.055F, 2.4F);
}

}  // namespace snhc
