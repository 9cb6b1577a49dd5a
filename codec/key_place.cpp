#include "codec/key_place.h"

namespace snhc {

Bytes write_key_place(const KeyPlace& place) {
  ByteWriter writer;
  writer.varint(place.number);
  writer.byte(static_cast<std::uint8_t>(2 * place.standing.size() + (place.look ? 1 : 0)));
  if (place.look) writer.varint(*place.look);
  for (const std::uint32_t number : place.standing) writer.varint(number);
  return writer.take();
}

KeyPlace read_key_place(ByteReader& reader) {
  KeyPlace place{.number = reader.varint()};
  const int counts = reader.byte();
  if (counts % 2 != 0) place.look = reader.varint();
  place.standing.resize(counts / 2);
  for (std::uint32_t& number : place.standing) number = reader.varint();
  return place;
}

}  // namespace snhc
