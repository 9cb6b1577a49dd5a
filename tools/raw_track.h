#pragma once

#include <cstring>
#include <fstream>
#include <iterator>
#include <string>
#include <vector>

#include "codec/error.h"
#include "codec/fap_buffer.h"
#include "include/snhc.h"

namespace snhc {

/// The frames with a face in a file of video/x-fap buffers, as `faptrack ! filesink` writes.
inline std::vector<FaceFrame> read_raw_track(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  const Bytes bytes(std::istreambuf_iterator<char>(file), {});
  std::vector<FaceFrame> frames;
  for (ByteReader reader(bytes, path); !reader.rest().empty();) {
    SnhcFapFrame start;
    std::memcpy(&start, ByteReader(reader).raw(sizeof start).data(), sizeof start);
    frames.push_back(read_fap_buffer(reader.raw(start.size)));
  }
  std::erase_if(frames, [](const FaceFrame& frame) { return !frame.face_present; });
  if (frames.size() < 3) throw Error(path + " holds no face track");
  return frames;
}

}  // namespace snhc
