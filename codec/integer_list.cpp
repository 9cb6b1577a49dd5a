#include "codec/integer_list.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "codec/error.h"

namespace snhc {
namespace {

/// Picks one of several codes by the size of the last few numbers.
class ListModel {
 public:
  template <class Coder>
  std::int64_t code(Coder& coder, std::int64_t value) {
    const std::size_t context = std::bit_width(recent_ / 16);
    value = codes_[std::min(context, codes_.size() - 1)].code(coder, value);
    recent_ = recent_ - recent_ / 4 + 8 * static_cast<std::uint64_t>(std::abs(value));
    return value;
  }

 private:
  std::array<AdaptiveInteger, 12> codes_;
  std::uint64_t recent_ = 0;  ///< 32 times the running mean of the magnitudes
};

}  // namespace

Bytes pack_integers(std::span<const std::int32_t> values) {
  RangeEncoder encoder;
  ListModel model;
  for (const std::int32_t value : values) model.code(encoder, value);
  return encoder.finish();
}

std::vector<std::int32_t> unpack_integers(ByteSpan bytes, std::size_t count) {
  RangeDecoder decoder(bytes);
  ListModel model;
  std::vector<std::int32_t> values;
  while (values.size() < count) {
    const std::int64_t value = model.code(decoder, 0);
    if (!std::in_range<std::int32_t>(value)) break;
    values.push_back(static_cast<std::int32_t>(value));
  }
  if (values.size() != count || decoder.length() != bytes.size()) {
    throw DataError("a list of coded numbers is damaged or cut short");
  }
  return values;
}

}  // namespace snhc
