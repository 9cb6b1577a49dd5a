#pragma once

#include <string>
#include <vector>

#include "codec/carriage.h"
#include "codec/text_file.h"

namespace snhc::test {

inline Bytes frozen_file(const std::string& name) {
  return read_text_file(SNHC_FROZEN "/" + name, "frozen", 1);
}

/// A .samples file has a track's samples, each after its size as a varint.
inline std::vector<Packet> frozen_samples(const std::string& name) {
  const Bytes bytes = frozen_file(name + ".samples");
  std::vector<Packet> packets;
  for (ByteReader reader(bytes, name); !reader.rest().empty();) {
    const ByteSpan sample = reader.block();
    packets.push_back({{sample.begin(), sample.end()}});
  }
  return packets;
}

}  // namespace snhc::test
