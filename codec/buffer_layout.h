#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <string>

#include "codec/bytes.h"
#include "include/snhc.h"

// What the buffers of include/snhc.h share: a fixed struct, then tagged chunks.
namespace snhc {

constexpr std::size_t chunk_padding(std::size_t size) { return (4 - size % 4) % 4; }

template <typename T>
void append_items(Bytes& bytes, const T* items, std::size_t count) {
  const std::size_t start = bytes.size();
  bytes.resize(start + count * sizeof(T));
  std::copy_n(reinterpret_cast<const std::uint8_t*>(items), count * sizeof(T),
              bytes.data() + start);
}

/// The chunk holds the arrays one after another.
template <typename... Arrays>
void append_chunk(Bytes& bytes, const char* tag, const Arrays&... arrays) {
  SnhcChunk chunk{};
  std::memcpy(chunk.tag, tag, sizeof chunk.tag);
  chunk.size = (std::span(arrays).size_bytes() + ...);
  append_items(bytes, &chunk, 1);
  (append_items(bytes, arrays.data(), arrays.size()), ...);
  bytes.resize(bytes.size() + chunk_padding(chunk.size));
}

template <typename T>
T read_struct(ByteReader& reader) {
  T value;
  std::memcpy(&value, reader.raw(sizeof value).data(), sizeof value);
  return value;
}

/// `bytes` must hold a whole number of items.
template <typename T>
std::vector<T> read_array(ByteSpan bytes) {
  std::vector<T> items(bytes.size() / sizeof(T));
  std::ranges::copy(bytes, reinterpret_cast<std::uint8_t*>(items.data()));
  return items;
}

/// Checks the fields that every fixed struct starts with. `size` is the buffer's.
void check_buffer_start(const auto& fixed, const char* magic, int version, unsigned known_flags,
                        std::size_t size, const ByteReader& reader) {
  if (std::memcmp(fixed.magic, magic, sizeof fixed.magic) != 0) {
    reader.fail(std::string("does not start with ") + magic);
  }
  if (fixed.version != version) {
    reader.fail("has version " + std::to_string(fixed.version) + "; only version " +
                std::to_string(version) + " is known");
  }
  if (fixed.size != size) {
    reader.fail("has " + std::to_string(size) + " bytes, but its frame has " +
                std::to_string(fixed.size));
  }
  if ((fixed.flags & ~known_flags) != 0) reader.fail("has an unknown flag");
}

/// Reads to the end, and gives the bytes of each tag's chunk: none if there is no such chunk.
template <std::size_t N>
std::array<ByteSpan, N> find_chunks(ByteReader& reader, const std::array<const char*, N>& tags) {
  std::array<ByteSpan, N> found;
  while (!reader.rest().empty()) {
    const auto chunk = read_struct<SnhcChunk>(reader);
    const std::string_view tag(chunk.tag, sizeof chunk.tag);
    const ByteSpan bytes = reader.raw(chunk.size);
    reader.raw(chunk_padding(chunk.size));
    for (std::size_t i = 0; i < N; ++i) {
      if (tag != tags[i]) continue;
      if (!found[i].empty()) reader.fail("has two " + std::string(tag) + " chunks");
      found[i] = bytes;
    }
  }
  return found;
}

}  // namespace snhc
