#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace snhc {

using Bytes = std::vector<std::uint8_t>;
using ByteSpan = std::span<const std::uint8_t>;

/// Appends fields to a byte string. A varint has 7 bits a byte, lowest first, with the top bit set
/// on all bytes but the last. Signed numbers are folded 0, -1, 1, -2, ... first.
class ByteWriter {
 public:
  void byte(std::uint8_t value) { bytes_.push_back(value); }
  void varint(std::uint32_t value);
  void signed_varint(std::int32_t value);
  void raw(ByteSpan bytes) { bytes_.insert(bytes_.end(), bytes.begin(), bytes.end()); }
  /// The size as a varint, then the bytes.
  void block(ByteSpan bytes);

  [[nodiscard]] std::size_t size() const { return bytes_.size(); }
  [[nodiscard]] Bytes take() { return std::exchange(bytes_, {}); }

 private:
  Bytes bytes_;
};

/// Reads what ByteWriter wrote. Any fault throws a DataError that names the subject.
class ByteReader {
 public:
  /// `subject` starts the messages, as in "the head". Both arguments must outlive the reader.
  ByteReader(ByteSpan bytes, std::string_view subject) : rest_(bytes), subject_(subject) {}

  std::uint8_t byte() { return raw(1)[0]; }
  std::uint32_t varint();
  std::int32_t signed_varint();
  /// A varint that must lie in low..high; `field` names it if it does not.
  int varint_in(int low, int high, std::string_view field);
  ByteSpan raw(std::size_t count);
  ByteSpan block() { return raw(varint()); }

  [[nodiscard]] ByteSpan rest() const { return rest_; }
  [[noreturn]] void fail(const std::string& fault) const;

 private:
  ByteSpan rest_;
  std::string_view subject_;
};

}  // namespace snhc
