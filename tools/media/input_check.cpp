#include "tools/media/input_check.h"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <fstream>
#include <string_view>

namespace snhc {
namespace {

class InputBytes {
 public:
  explicit InputBytes(const Path& file) : stream_(file, std::ios::binary) {
    if (!stream_) throw FileError(file, system_cause());
    size_ = file_size(file);
  }

  [[nodiscard]] std::uint64_t size() const { return size_; }

  /// Padded with zeros past the end.
  std::string read(std::uint64_t offset, std::size_t count) {
    std::string bytes(count, '\0');
    stream_.clear();
    stream_.seekg(static_cast<std::streamoff>(offset));
    stream_.read(bytes.data(), static_cast<std::streamsize>(count));
    return bytes;
  }

  std::uint64_t number(std::uint64_t offset, int count, std::endian order = std::endian::big) {
    std::string bytes = read(offset, count);
    if (order == std::endian::little) std::reverse(bytes.begin(), bytes.end());
    std::uint64_t value = 0;
    for (const char byte : bytes) value = value << 8 | static_cast<std::uint8_t>(byte);
    return value;
  }

 private:
  std::ifstream stream_;
  std::uint64_t size_ = 0;
};

bool is_letter(char byte) { return byte >= 'a' && byte <= 'z'; }

/// Some cameras append data of their own, which is no box and does no harm.
bool is_mp4_cut(InputBytes& file) {
  bool has_index = false;
  for (std::uint64_t at = 0; at + 8 <= file.size();) {
    const std::string type = file.read(at + 4, 4);
    std::uint64_t size = file.number(at, 4);
    if (size == 1) size = file.number(at + 8, 8);
    has_index |= type == "moov";
    if (size > file.size() - at) {
      return !has_index || std::all_of(type.begin(), type.end(), is_letter);
    }
    if (size < 8) break;  // 0 runs to the end of the file
    at += size;
  }
  return !has_index;
}

/// The file is a header and a segment. A size of all ones is unknown, as in a live recording.
bool is_matroska_cut(InputBytes& file) {
  std::uint64_t at = 0;
  for (int element = 0; element < 2; ++element) {
    at += 4;
    const int length = std::countl_zero(static_cast<std::uint8_t>(file.number(at, 1))) + 1;
    if (length > 8) return at >= file.size();
    const std::uint64_t all_ones = (std::uint64_t{1} << 7 * length) - 1;
    const std::uint64_t size = file.number(at, length) & all_ones;
    if (size == all_ones) return false;
    at += length + size;
  }
  return at > file.size();
}

/// A size of all ones is left by a writer that could not go back.
bool is_riff_cut(InputBytes& file) {
  const std::uint64_t size = file.number(4, 4, std::endian::little);
  return size != UINT32_MAX && size + 8 > file.size();
}

/// Frames have one size, so the file must hold a whole number of them.
bool is_y4m_cut(InputBytes& file) {
  constexpr std::string_view kMark = "FRAME\n";
  const std::string header = file.read(0, 256);
  const std::size_t start = header.find('\n') + 1;
  const auto field = [&](std::string_view name) {
    const std::size_t at = header.find(name);
    return at < start ? std::strtoull(&header[at + name.size()], nullptr, 10) : 0;
  };
  const std::uint64_t width = field(" W");
  const std::uint64_t height = field(" H");
  const std::uint64_t sampling = field(" C");
  const std::uint64_t chroma = (sampling == 444 ? width : (width + 1) / 2) *
                               (sampling == 444 || sampling == 422 ? height : (height + 1) / 2);
  const std::uint64_t frame = kMark.size() + width * height + 2 * chroma;
  if (frame == 0 || file.read(start, kMark.size()) != kMark) return false;
  const bool layout_known =
      start + frame >= file.size() || file.read(start + frame, kMark.size()) == kMark;
  return layout_known && (file.size() - start) % frame != 0;
}

bool is_cut(InputBytes& file) {
  const std::string start = file.read(0, 12);
  if (start.substr(4, 4) == "ftyp") return is_mp4_cut(file);
  if (start.starts_with("\x1A\x45\xDF\xA3")) return is_matroska_cut(file);
  if (start.starts_with("RIFF") && start.ends_with("AVI ")) return is_riff_cut(file);
  return start.starts_with("YUV4MPEG2 ") && is_y4m_cut(file);
}

}  // namespace

void check_input(const Path& file) {
  std::error_code error;
  const std::filesystem::file_status kind = status(file, error);
  if (error) throw FileError(file, error.message());
  if (!is_regular_file(kind)) throw FileError(file, "is not an ordinary file");
  InputBytes bytes(file);
  if (bytes.size() == 0) throw FileError(file, "is empty");
  if (is_cut(bytes)) throw FileError(file, "is cut short");
}

}  // namespace snhc
