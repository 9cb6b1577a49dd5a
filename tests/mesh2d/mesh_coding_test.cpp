#include <gtest/gtest.h>

#include <algorithm>
#include <string>

#include "codec/face_envelope.h"
#include "mesh2d/iso_mesh_codes.h"
#include "mesh2d/iso_mesh_stream.h"
#include "tests/mesh2d/made_mesh.h"

namespace snhc::test {
namespace {

constexpr MeshEncoderOptions kIso{.syntax = MeshSyntax::iso, .key_interval = 0};

std::string hex(ByteSpan bytes) {
  std::string text;
  for (const int byte : bytes)
    text += {"0123456789abcdef"[byte >> 4], "0123456789abcdef"[byte & 15]};
  return text;
}

std::string error_of(auto&& call) {
  try {
    call();
  } catch (const DataError& error) {
    return error.what();
  }
  return "no error";
}

#define EXPECT_FAULT(statement, words) \
  EXPECT_PRED_FORMAT2(testing::IsSubstring, words, error_of([&] { statement; }))

/// Has no trigonometry, so it is the same on every machine.
std::vector<MeshFrame> exact_frames() {
  const auto topology = made_delaunay();
  std::vector<MeshFrame> frames(6, {topology->origins, {}, {}, {}});
  for (int n = 0; n < 6; ++n) {
    for (Point& node : frames[n].nodes) {
      node = node + Point{node.y / 32, -2} * static_cast<float>(std::min(n, 4));
    }
  }
  frames[0].topology = topology;
  frames[2].hidden = {0, 1, 1, 0, 0, 0, 0};
  return frames;
}

Bytes bare_iso(const std::vector<Packet>& packets) {
  IsoMeshJoiner joiner;
  Bytes bytes;
  for (const Packet& packet : packets) {
    std::ranges::copy(joiner.add(packet.bytes), std::back_inserter(bytes));
  }
  std::ranges::copy(joiner.finish(), std::back_inserter(bytes));
  return bytes;
}

/// Offers the stream a byte more at a time.
std::vector<IsoMeshSplitter::Plane> split_iso(ByteSpan bytes) {
  IsoMeshSplitter splitter;
  std::vector<IsoMeshSplitter::Plane> planes;
  for (std::size_t start = 0, end = 0; end <= bytes.size(); ++end) {
    while (auto plane = splitter.next(bytes.first(end).subspan(start), end == bytes.size())) {
      start += planes.emplace_back(std::move(*plane)).size;
    }
  }
  return planes;
}

TEST(MeshCoding, KeepsAnyTopologyAndRoundsToAnEighth) {
  auto odd = made_grid(4, {-30.0625, 7});
  odd->grid.reset();
  odd->triangles = {{0, 1, 5}, {10, 11, 15}, {0, 1, 4}, {1, 5, 0}};
  std::vector<std::size_t> key_sizes;
  auto listed = made_delaunay();
  std::ranges::reverse(listed->triangles);
  for (const auto& topology : {made_delaunay(), listed, made_grid(5, {3, 4}), odd}) {
    const auto frames = made_motion(topology, 20, 0.3F);
    const auto packets = encode_meshes(frames);
    const auto decoded = decode_meshes(packets);
    ASSERT_EQ(decoded.size(), frames.size());
    EXPECT_EQ(*decoded[0].topology, *topology);
    for (std::size_t n = 0; n < frames.size(); ++n) {
      EXPECT_LE(distance(decoded[n].nodes, frames[n].nodes), 1.0F / 16);
    }
    key_sizes.push_back(packets[0].bytes.size());
  }
  EXPECT_LT(key_sizes[0], key_sizes[1]) << "Delaunay triangles are derived";
}

TEST(MeshCoding, NeedsFewBitsForNoisyMotion) {
  std::size_t bytes = 0;
  for (const Packet& packet : encode_meshes(made_motion(made_grid(15), 100, 0.15F))) {
    bytes += packet.bytes.size();
  }
  EXPECT_LT(static_cast<double>(bytes) * 8 / (225 * 100), 4.8);
}

TEST(MeshCoding, AStillMeshStaysStillForAByte) {
  auto frames = made_motion(made_grid(6), 5, 0.2F);
  frames.resize(12, frames.back());
  const auto packets = encode_meshes(frames);
  const auto decoded = decode_meshes(packets);
  for (int n = 5; n < 12; ++n) {
    EXPECT_EQ(packets[n].bytes.size(), 1U);
    EXPECT_EQ(decoded[n].nodes, decoded[4].nodes);
  }
}

TEST(MeshCoding, RoundingFoldsNothing) {
  const auto topology = made_grid(8, {5.01F, 5.02F}, 0.03F);
  auto frames = made_motion(topology, 10, 0.005F);
  const auto decoded = decode_meshes(encode_meshes(frames));
  for (const Triangle& corners : topology->triangles) {
    const auto area = [&](const auto& at) {
      return clockwise_area(at[corners[0]], at[corners[1]], at[corners[2]]);
    };
    EXPECT_GT(area(decoded[0].topology->origins), 0);
    for (const MeshFrame& frame : decoded) EXPECT_GT(area(frame.nodes), 0);
  }
}

TEST(MeshCoding, CarriesHiddenAndLostFramesAcrossKeys) {
  auto frames = made_motion(made_grid(4), 14);
  for (int n = 0; n < 8; ++n) {
    frames[n].hidden.resize(18);
    std::fill_n(frames[n].hidden.begin() + n, 3, 1);
  }
  frames[2] = frames[4] = frames[5] = frames[6] = {};
  frames.insert(frames.begin(), 2, {});
  const auto decoded = decode_meshes(encode_meshes(frames, {.key_interval = 5}));
  ASSERT_EQ(decoded.size(), frames.size());
  for (std::size_t n = 0; n < frames.size(); ++n) {
    EXPECT_LE(distance(decoded[n].nodes, frames[n].nodes), 1.0F / 16) << n;
    EXPECT_EQ(decoded[n].hidden, frames[n].hidden) << n;
    EXPECT_EQ(decoded[n].topology != nullptr, n == 2 || n == 9 || n == 14) << n;
  }
}

TEST(MeshCoding, HoldsAfterALossUntilAKey) {
  const auto packets = encode_meshes(made_motion(made_grid(4), 8), {.key_interval = 6});
  const auto whole = decode_meshes(packets);
  MeshDecoder decoder;
  EXPECT_FALSE(decoder.decode(packets[1].bytes));
  for (const int n : {0, 1, 3, 4, 5, 6, 7}) {
    if (n == 3) decoder.mark_discontinuity();
    const auto decoded = decoder.decode(packets[n].bytes).value();
    EXPECT_EQ(decoded.held, n >= 3 && n < 6);
    EXPECT_EQ(decoded.frame.nodes, whole[decoded.held ? 1 : n].nodes);
    EXPECT_EQ(decoded.track, kMeshTrack);
  }
}

TEST(MeshCoding, SplitsATextureAndSendsItAgainOnlyIfAsked) {
  auto frames = made_motion(made_grid(4, {20, 20}, 100), 3);
  frames[0].texture = made_texture({10, 10, 400, 320});
  auto packets = encode_meshes({frames[0]});
  ASSERT_GT(packets.size(), 1U);
  for (const Packet& packet : packets) EXPECT_LE(packet.bytes.size(), kMaxSampleSize);
  const auto error_inside = [&](const KeyTexture& texture, Point shift) {
    double sum = 0;
    for (int n = 40; n < 280; ++n) {
      sum += std::abs(frames[0].texture->picture.y.at(n - 10, n - 10) -
                      texture.picture.y.at(n + static_cast<int>(shift.x) - texture.window.left,
                                           n + static_cast<int>(shift.y) - texture.window.top));
    }
    return sum / 240;
  };
  EXPECT_LT(error_inside(*decode_meshes(packets).at(0).texture, {}), 5);
  EXPECT_FALSE(decode_meshes(encode_meshes(frames, {.texture = false}))[0].texture);

  MeshEncoder encoder(kMeshTrack, {});
  std::ignore = encoder.encode(frames[0]);
  MeshFrame moved{frames[0].nodes, {}, {}, {}};
  for (Point& node : moved.nodes) node = node + Point{34, 16};
  encoder.force_key(false);
  EXPECT_FALSE(decode_meshes(encoder.encode(moved)).at(0).texture);
  encoder.force_key(true);
  const auto again = decode_meshes(encoder.encode(moved)).at(0).texture;
  ASSERT_TRUE(again);
  EXPECT_LT(error_inside(*again, {34, 16}), 5);

  packets.pop_back();
  EXPECT_FAULT(decode_meshes(packets), "ends inside a frame");
  packets.push_back(packets[0]);
  EXPECT_FAULT(decode_meshes(packets), "a part of a frame is missing");
}

TEST(MeshCoding, CarriesTheLargestMeshAndTheWildestMotion) {
  auto frames = made_motion(made_grid(128, {}, 30), 4, 8);
  for (std::size_t n = 0; n < frames[2].nodes.size(); ++n) {
    frames[2].nodes[n] = Point{n % 2 == 0 ? 1.0F : -1.0F, n % 3 == 0 ? 1.0F : -1.0F} * 65536;
  }
  const auto decoded = decode_meshes(encode_meshes(frames));
  for (int n = 0; n < 4; ++n) EXPECT_LE(distance(decoded.at(n).nodes, frames[n].nodes), 0.2F);
}

TEST(MeshCoding, BytesAreFrozen) {
  std::string text;
  for (const Packet& packet : encode_meshes(exact_frames())) text += hex(packet.bytes) + " ";
  EXPECT_EQ(text,
            "000001b24d3244310301012a8005e003190101010203050118fff906faf546d0d8f10b929d5fa77abb819f"
            "113af0dcd0c66bde3816000001b6106091b6dfbf 0bd42c6203a2f098aff53b 0ac16d2a1c48bc61b38f "
            "07efb7f1b9d303 07f84c8354b777 01 ");
  EXPECT_EQ(hex(bare_iso(encode_meshes(exact_frames(), kIso))),
            "000001b071000001b51b000001bc000001bde3202000780b00a4021f51d8f4fc3a7f407cdf53a4e3bd22d3"
            "000001bd4483b14528ed000001bd450e29429472bf000001bd4483b1456395000001bd450e528529ca"
            "000001bd0f000001b1");
}

TEST(MeshCoding, RefusesEveryTruncationAndAnyDamageToAKey) {
  for (const MeshEncoderOptions& options : {MeshEncoderOptions{}, kIso}) {
    const auto packets = encode_meshes(exact_frames(), options);
    for (std::size_t n = 0; n < packets.size(); ++n) {
      const Bytes& bytes = packets[n].bytes;
      for (std::size_t at = 0; at < bytes.size(); ++at) {
        auto changed = packets;
        changed[n].bytes = Bytes(bytes.begin(), bytes.begin() + static_cast<std::ptrdiff_t>(at));
        EXPECT_THROW(decode_meshes(changed), DataError) << n << " " << at;
        for (int bit = 0; bit < 8; ++bit) {
          changed[n].bytes = bytes;
          changed[n].bytes[at] ^= 1 << bit;
          // Other frames have no checksum, and need only be survived.
          const std::string error = error_of([&] { decode_meshes(changed); });
          EXPECT_TRUE(!packets[n].key || error != "no error") << at << " " << bit;
        }
      }
    }
  }
}

TEST(MeshCoding, ChecksCountsAndVersions) {
  RangeEncoder coder;
  code_bits(coder, 60000, 16);
  ByteWriter key;
  key.block(coder.finish());
  const auto packets = write_mesh_samples({.key = kMeshTrack, .payload = key.take()});
  EXPECT_FAULT(decode_meshes(packets), "60000 nodes");

  Bytes newer{2, 0, 0};
  const std::uint32_t sum = checksum(newer);
  for (const int shift : {0, 8, 16, 24}) newer.push_back(static_cast<std::uint8_t>(sum >> shift));
  EXPECT_FAULT(decode_meshes({{wrap_sample(kMeshTag, newer)}}), "format version 2");

  BitWriter bits;
  write_mesh_plane_header(bits, {.intra = true});
  bits.write(0b01'1111111111'1111111111'1, 23);
  bits.write(0b00000001'00000001'00, 18);
  bits.padding();
  EXPECT_FAULT(decode_meshes(write_mesh_samples({MeshSyntax::iso, kMeshTrack, bits.take()})),
               "1046529 nodes");
}

TEST(IsoMesh, EveryVectorAndStepComesBack) {
  for (int code = 1; code <= kMaxRangeCode; ++code) {
    const int range = vector_range(code);
    for (int value = -range; value < range; ++value) {
      BitWriter writer;
      for (const int predicted : {-range, 0, range - 1})
        write_vector(writer, value, predicted, code);
      write_node_step(writer, value * 7);
      writer.padding();
      const Bytes bytes = writer.take();
      BitReader reader(bytes);
      for (const int predicted : {-range, 0, range - 1}) {
        ASSERT_EQ(read_vector(reader, predicted, code), value);
      }
      ASSERT_EQ(read_node_step(reader), value * 7);
    }
  }
}

TEST(IsoMesh, WritesAndReadsPlanesThatWereWorkedOutFromTheSyntax) {
  const auto grid = made_grid(2, {}, 8);
  const std::vector<MeshFrame> frames{{grid->origins, grid, {}, {}},
                                      {{{0.5, 0}, {8.5, -1}, {0, 8}, {8.5, 7.5}}, {}, {}, {}}};
  const std::string intra =
      "11 1 00011001 0000 0 0 0 01 0000000010 0000000010 1 00010000 00010000 00";
  // Nodes 0, 1, 3 and 2 move by (1, 0), (1, -2), (1, -1) and nothing.
  const std::string motion = "01 0 001  0 010 1  0 1 0011  0 1 1  1";
  const auto stream = [&](bool plane_start_codes) {
    BitWriter bits;
    for (const std::uint32_t word : {0x000001B0U, 0x71000001U, 0xB51B0000U}) bits.write(word, 32);
    bits.write(0x01BC, 16);
    for (const std::string& plane : {intra, motion}) {
      if (plane_start_codes) bits.write(0x1BD, 32);
      for (const char digit : plane) bits.write(digit == '1' ? 1 : 0, digit == ' ' ? 0 : 1);
      if (plane_start_codes || plane == motion) bits.padding();
    }
    bits.write(0x1B1, 32);
    return bits.take();
  };
  EXPECT_EQ(hex(bare_iso(encode_meshes(frames, kIso))), hex(stream(true)));
  for (const bool start_codes : {true, false}) {
    std::vector<Packet> packets;
    for (const auto& plane : split_iso(stream(start_codes))) {
      packets.push_back(write_mesh_samples(plane.unit)[0]);
    }
    const auto decoded = decode_meshes(packets);
    ASSERT_EQ(decoded.size(), 2U);
    EXPECT_EQ(*decoded[0].topology, *grid);
    EXPECT_EQ(decoded[1].nodes, frames[1].nodes);
  }
}

TEST(IsoMesh, FollowsWithinAQuarterPixelAndWarnsOfNothing) {
  for (const auto& topology : {made_delaunay(), made_grid(5)}) {
    auto frames = made_motion(topology, 60, 0.3F);
    for (Point& node : frames[30].nodes) node.x += 700;
    MeshEncoder encoder(kMeshTrack, kIso);
    MeshDecoder decoder;
    for (const MeshFrame& frame : frames) {
      const MeshFrame decoded = decoder.decode(encoder.encode(frame).at(0).bytes).value().frame;
      EXPECT_LE(distance(decoded.nodes, frame.nodes), 0.25F);
      EXPECT_TRUE(frame.topology ? *decoded.topology == *topology : !decoded.topology);
    }
    EXPECT_TRUE(encoder.take_warnings().empty());
  }
}

TEST(IsoMesh, SaysOnceWhatItCannotCarry) {
  auto frames = made_motion(made_grid(3, {10, 10}), 4);
  frames[0].texture = made_texture({0, 0, 16, 16});
  frames[1].hidden.assign(8, 1);
  frames[2].topology = frames[0].topology;
  frames[3] = {};
  MeshEncoder encoder(kMeshTrack, kIso);
  for (int pass = 0; pass < 2; ++pass) {
    for (const MeshFrame& frame : frames) std::ignore = encoder.encode(frame);
  }
  const auto warnings = encoder.take_warnings();
  for (const char* word :
       {"texture", "hidden", "origins", "lost", "uniform", "renumbers", "replaces"}) {
    const auto has_word = [&](const std::string& line) { return line.find(word) != line.npos; };
    EXPECT_EQ(std::ranges::count_if(warnings, has_word), 1) << word;
  }
  EXPECT_FAULT(encode_meshes(made_motion(made_grid(3, {3000, 0}), 1), kIso), "beyond 2048");
}

TEST(IsoMesh, ABareStreamCountsSkippedFramesAndIsRefusedIfCut) {
  MeshEncoder encoder(kMeshTrack, kIso);
  std::vector<Packet> packets;
  for (const MeshFrame& frame : exact_frames()) {
    if (packets.size() == 3) encoder.skip_frames(30);
    packets.push_back(encoder.encode(frame).at(0));
  }
  const Bytes bytes = bare_iso(packets);
  ASSERT_TRUE(is_bare_iso_mesh_stream(bytes));
  EXPECT_FALSE(is_bare_iso_mesh_stream(make_codec_data(kMeshTag)));
  const auto planes = split_iso(bytes);
  ASSERT_EQ(planes.size(), 6U);
  EXPECT_EQ(planes[3].skipped, 30);
  for (std::size_t size = 0; size < bytes.size(); ++size) {
    EXPECT_THROW(split_iso(ByteSpan(bytes).first(size)), DataError) << size;
  }
}

}  // namespace
}  // namespace snhc::test
