#include "face/formats/gltf_builder.h"

#include <cstring>

#include "codec/error.h"

namespace snhc {
namespace {

std::size_t padded(std::size_t size) { return (size + 3) / 4 * 4; }

void add_bounds(GltfBuilder::Json& accessor, ByteSpan bytes, int width) {
  std::vector<float> low(width, INFINITY);
  std::vector<float> high(width, -INFINITY);
  for (std::size_t at = 0; at < bytes.size() / sizeof(float); ++at) {
    float value = 0;
    std::memcpy(&value, &bytes[at * sizeof value], sizeof value);
    if (!std::isfinite(value)) throw DataError("the model has a NaN or an infinite number");
    low[at % width] = std::min(low[at % width], value);
    high[at % width] = std::max(high[at % width], value);
  }
  accessor["min"] = low;
  accessor["max"] = high;
}

}  // namespace

GltfBuilder::GltfBuilder() { root_["asset"] = {{"version", "2.0"}, {"generator", "gst-snhc"}}; }

std::size_t GltfBuilder::add(const char* list, Json entry) {
  root_[list].push_back(std::move(entry));
  return root_[list].size() - 1;
}

std::size_t GltfBuilder::add_view(ByteSpan bytes, Use use) {
  Json view{{"buffer", 0}, {"byteOffset", buffer_.size()}, {"byteLength", bytes.size()}};
  if (use != kOther) view["target"] = static_cast<int>(use);
  buffer_.insert(buffer_.end(), bytes.begin(), bytes.end());
  buffer_.resize(padded(buffer_.size()));
  return add("bufferViews", std::move(view));
}

std::size_t GltfBuilder::add_accessor(ByteSpan bytes, GltfComponent component, int width, Use use) {
  const std::size_t size = component == kGltfUint16 ? 2 : 4;
  const std::string type = width == 1 ? "SCALAR" : "VEC" + std::to_string(width);
  Json accessor{{"bufferView", add_view(bytes, use)},
                {"componentType", static_cast<int>(component)},
                {"count", bytes.size() / size / width},
                {"type", width == 16 ? "MAT4" : type}};
  if (component == kGltfFloat) add_bounds(accessor, bytes, width);
  return add("accessors", std::move(accessor));
}

std::size_t GltfBuilder::add_shifts(std::span<const VertexShift> shifts, int first_vertex,
                                    int count) {
  const bool is_sparse = 2 * std::ssize(shifts) < count;
  std::vector<int> indices;
  std::vector<Vec3> values(is_sparse ? 0 : count, Vec3::Zero());
  for (const auto& [vertex, shift] : shifts) {
    indices.push_back(vertex - first_vertex);
    (is_sparse ? values.emplace_back() : values[indices.back()]) = shift;
  }
  if (!is_sparse) return add_accessor(bytes_in(values), kGltfFloat, 3, kVertices);

  Json accessor{
      {"componentType", static_cast<int>(kGltfFloat)}, {"count", count}, {"type", "VEC3"}};
  accessor["sparse"]["count"] = indices.size();
  accessor["sparse"]["indices"] = {{"bufferView", add_view(bytes_in(indices))},
                                   {"componentType", static_cast<int>(kGltfUint32)}};
  accessor["sparse"]["values"]["bufferView"] = add_view(bytes_in(values));
  values.emplace_back(Vec3::Zero());
  add_bounds(accessor, bytes_in(values), 3);
  return add("accessors", std::move(accessor));
}

Bytes GltfBuilder::finish() {
  constexpr std::size_t kHeadersSize = 28;
  add("buffers", {{"byteLength", buffer_.size()}});
  std::string json = root_.dump(-1, ' ', false, Json::error_handler_t::replace);
  json.resize(padded(json.size()), ' ');
  const std::size_t size = kHeadersSize + json.size() + buffer_.size();
  if (size > UINT32_MAX) throw DataError("a GLB file cannot hold more than 4 GiB");
  ByteWriter file;
  const auto add_pair = [&](std::uint32_t first, std::uint32_t second) {
    file.raw(bytes_in(std::array{first, second}));
  };
  file.raw(bytes_in(kGlbMagic));
  add_pair(kGlbVersion, size);
  add_pair(json.size(), kGlbJsonChunk);
  file.raw(bytes_in(json));
  add_pair(buffer_.size(), kGlbBinaryChunk);
  file.raw(buffer_);
  return file.take();
}

}  // namespace snhc
