#include "codec/iso_bits.h"

#include <algorithm>

namespace snhc {

void fail_iso(const std::string& fault) { throw DataError("the MPEG-4 face stream " + fault); }

void BitReader::marker() {
  if (!flag()) throw DataError("the MPEG-4 stream is damaged: a marker bit is 0");
}

bool BitReader::padding() {
  if (flag()) return false;
  while (position_ % 8 != 0) {
    if (!flag()) return false;
  }
  return true;
}

void BitWriter::copy(BitReader from, std::size_t count) {
  while (count > 0) {
    const int part = static_cast<int>(std::min<std::size_t>(count, 24));
    write(from.read(part), part);
    count -= part;
  }
}

}  // namespace snhc
