#include "face/formats/gltf_file.h"

#include <algorithm>
#include <cstring>
#include <limits>

#include "face/formats/gltf_format.h"
#include "face/formats/model_text.h"

namespace snhc {
namespace {

template <typename Number>
Number load(const std::uint8_t* bytes) {
  Number number;
  std::memcpy(&number, bytes, sizeof number);
  return number;
}

/// Parses the JSON, and finds a GLB's buffer.
JsonField open_container(ByteSpan bytes, ByteSpan& binary) {
  std::string store;
  if (!as_text(bytes).starts_with(kGlbMagic)) return JsonField(utf8_text(bytes, store));
  ByteReader reader(bytes.subspan(kGlbMagic.size()), "the GLB file");
  const auto word = [&] { return load<std::uint32_t>(reader.raw(4).data()); };
  if (const std::uint32_t version = word(); version != kGlbVersion)
    reader.fail("has version " + std::to_string(version) + "; only glTF 2 is read");
  const std::size_t length = word();
  if (length > bytes.size()) reader.fail("is cut short");
  ByteSpan json;
  while (bytes.size() - reader.rest().size() < length) {
    const std::uint32_t size = word();
    const std::uint32_t type = word();
    const ByteSpan chunk = reader.raw(size);
    if (type == kGlbJsonChunk) json = chunk;
    if (type == kGlbBinaryChunk) binary = chunk;
  }
  return JsonField(as_text(json));
}

Bytes data_of(const JsonField& field) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const std::string uri = percent_decoded(field.text());
  const std::size_t comma = uri.find(',');
  if (comma == std::string::npos) field.fail("is a data: URI with no data");
  const std::string_view data = std::string_view(uri).substr(comma + 1);
  if (!uri.substr(0, comma).ends_with(";base64")) return {data.begin(), data.end()};
  Bytes bytes;
  std::uint32_t bits = 0;
  int bit_count = 0;
  for (const char digit : data.substr(0, data.find('='))) {
    const std::size_t value = kDigits.find(digit);
    if (value == std::string_view::npos) field.fail("is not base64");
    bits = bits << 6 | value;
    bit_count += 6;
    if (bit_count < 8) continue;
    bit_count -= 8;
    bytes.push_back(static_cast<std::uint8_t>(bits >> bit_count));
  }
  return bytes;
}

/// Some exporters do not escape their file names.
std::string file_name(const std::string& uri, const ModelFolder& folder) {
  const std::string name = percent_decoded(uri);
  return !folder.has(name) && folder.has(uri) ? uri : name;
}

/// Those about lights and the shine of materials change nothing that is read here.
bool can_do_with(const std::string& extension) {
  return extension == "KHR_texture_transform" || extension == "KHR_mesh_quantization" ||
         extension == "EXT_texture_webp" || extension.starts_with("KHR_materials_") ||
         extension.starts_with("KHR_lights_");
}

int width_of(const JsonField& type) {
  for (const auto& [name, width] :
       {std::pair{"SCALAR", 1}, {"VEC2", 2}, {"VEC3", 3}, {"VEC4", 4}, {"MAT4", 16}}) {
    if (type.text() == name) return width;
  }
  return 0;
}

/// False if `bytes` are too few.
template <typename Number>
bool unpack(ByteSpan bytes, std::size_t stride, bool is_normalised, GltfArray& values) {
  const std::size_t size = values.rows() * sizeof(Number);
  if (stride == 0) stride = size;
  if (values.cols() > 0 && (values.cols() - 1) * stride + size > bytes.size()) return false;
  for (Eigen::Index element = 0; element < values.cols(); ++element) {
    for (Eigen::Index row = 0; row < values.rows(); ++row) {
      const double value = load<Number>(&bytes[element * stride + row * sizeof(Number)]);
      values(row, element) = is_normalised && std::is_integral_v<Number>
                                 ? std::max(value / std::numeric_limits<Number>::max(), -1.0)
                                 : value;
    }
  }
  return true;
}

auto unpacker_of(const JsonField& type) {
  switch (type.whole()) {
    case kGltfInt8:
      return &unpack<std::int8_t>;
    case kGltfUint8:
      return &unpack<std::uint8_t>;
    case kGltfInt16:
      return &unpack<std::int16_t>;
    case kGltfUint16:
      return &unpack<std::uint16_t>;
    case kGltfUint32:
      return &unpack<std::uint32_t>;
    case kGltfFloat:
      return &unpack<float>;
    default:
      type.fail("is no type of number");
  }
}

}  // namespace

GltfFile::GltfFile(ByteSpan bytes, ModelFolder& folder)
    : folder_(folder), root_(open_container(bytes, binary_)) {
  const JsonField version = root_["asset"]["version"];
  if (!version.text().starts_with("2.")) version.fail("is not 2.x; only glTF 2 is read");
  for (const JsonField& extension : root_["extensionsRequired"].items()) {
    if (can_do_with(extension.text())) continue;
    throw DataError("it requires the extension " + quoted_text(extension.text()) +
                    ", which is not supported; export it without compression or extensions");
  }
}

ByteSpan GltfFile::buffer(const JsonField& index) {
  const JsonField entry = root_["buffers"].at(index);
  const JsonField uri = entry["uri"];
  if (!uri) return binary_;
  if (!buffers_.contains(index.whole())) {
    buffers_[index.whole()] = uri.text().starts_with("data:")
                                  ? data_of(uri)
                                  : folder_.read(file_name(uri.text(), folder_), "the buffer");
  }
  return buffers_[index.whole()];
}

ByteSpan GltfFile::view(const JsonField& index) {
  const JsonField entry = root_["bufferViews"].at(index);
  const ByteSpan bytes = buffer(entry["buffer"]);
  const std::size_t offset = entry["byteOffset"].whole(0);
  const std::size_t length = entry["byteLength"].whole();
  if (offset + length > bytes.size()) entry.fail("runs past its buffer, which may be cut short");
  return bytes.subspan(offset, length);
}

void GltfFile::copy(const JsonField& source, const JsonField& type, bool is_normalised,
                    GltfArray& values) {
  const ByteSpan bytes = view(source["bufferView"]);
  const std::size_t offset = std::min(source["byteOffset"].whole(0), bytes.size());
  const std::size_t stride = root_["bufferViews"].at(source["bufferView"])["byteStride"].whole(0);
  if (!unpacker_of(type)(bytes.subspan(offset), stride, is_normalised, values))
    source.fail("runs past its buffer view");
}

GltfArray GltfFile::array(const JsonField& index, int least_width, int most_width) {
  const JsonField accessor = root_["accessors"].at(index);
  const int width = width_of(accessor["type"]);
  if (width < least_width || width > most_width) index.fail("has an accessor of the wrong type");
  const std::size_t count = accessor["count"].whole();
  if (width > 1) check_limit(count, kMaxModelVertices, "vertices");
  check_limit(count * width, 3 * kMaxModelTriangles, "numbers in an accessor");
  if (accessor["bufferView"] && count > view(accessor["bufferView"]).size())
    accessor.fail("runs past its buffer view");
  budget().spend(count * width);

  GltfArray values = GltfArray::Zero(width, static_cast<Eigen::Index>(count));
  const JsonField type = accessor["componentType"];
  const bool is_normalised = accessor["normalized"].flag();
  if (accessor["bufferView"]) copy(accessor, type, is_normalised, values);
  if (const JsonField sparse = accessor["sparse"]) {
    GltfArray places(1, sparse["count"].index(count + 1));
    GltfArray changes(width, places.cols());
    copy(sparse["indices"], sparse["indices"]["componentType"], false, places);
    copy(sparse["values"], type, is_normalised, changes);
    for (Eigen::Index change = 0; change < places.cols(); ++change) {
      const double place = places(change);
      if (std::isnan(place) || place < 0 || place >= static_cast<double>(count))
        sparse.fail("has an index out of range");
      values.col(static_cast<Eigen::Index>(place)) = changes.col(change);
    }
  }
  if (!values.allFinite()) accessor.fail("has a NaN or an infinite number");
  return values;
}

GltfArray GltfFile::array_of(std::size_t count, const JsonField& index, int least_width,
                             int most_width) {
  GltfArray values = array(index, least_width, most_width);
  if (static_cast<std::size_t>(values.cols()) != count)
    index.fail("has " + std::to_string(values.cols()) + " elements, not " + std::to_string(count));
  return values;
}

SharedPicture GltfFile::picture(const JsonField& index) {
  const JsonField image = root_["images"].at(index);
  SharedPicture& known = pictures_[index.whole()];
  if (known) return known;
  const std::string name = "images[" + std::to_string(index.whole()) + "]";
  const JsonField uri = image["uri"];
  if (!uri) return known = folder_.decode(view(image["bufferView"]), name);
  if (uri.text().starts_with("data:")) return known = folder_.decode(data_of(uri), name);
  return known = folder_.picture(file_name(uri.text(), folder_));
}

}  // namespace snhc
