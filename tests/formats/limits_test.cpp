// Small inputs that claim or repeat far too much. See docs/limits.md.
#include <arpa/inet.h>
#include <gtest/gtest.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <zlib.h>

#include <iostream>

#include "codec/fap_text_reader.h"
#include "codec/fit_table.h"
#include "codec/fit_text.h"
#include "codec/range_coder.h"
#include "codec/still_image.h"
#include "codec/track_decoder.h"
#include "face/face_definition.h"
#include "face/feature_points.h"
#include "face/portrait.h"
#include "gst/glue/picture_file.h"
#include "mesh2d/mesh_decoder.h"
#include "mesh2d/mesh_text.h"
#include "tests/formats/frozen_files.h"
#include "tests/formats/model_scratch.h"
#include "tests/formats/refusal.h"
#include "tests/fuzz/checksums.h"

namespace snhc::test {
namespace {

/// Prints the refusal and exits, unless `work` needs 128 MB more, or spins.
[[noreturn]] void refuse_within_caps(const std::function<void()>& work) {
  rlim_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  const rlim_t bytes = pages * getpagesize() + (rlim_t{128} << 20);
  const rlimit memory{bytes, bytes};
  const rlimit seconds{20, 20};
  if (setrlimit(RLIMIT_AS, &memory) != 0 || setrlimit(RLIMIT_CPU, &seconds) != 0) _exit(1);
  std::cerr << refusal_of(work);
  _exit(0);
}

#define EXPECT_CHEAP_REFUSAL(statement, pattern) \
  EXPECT_EXIT(refuse_within_caps([&] { statement; }), testing::ExitedWithCode(0), pattern)

Bytes varints(std::initializer_list<std::uint32_t> numbers) {
  ByteWriter writer;
  for (const std::uint32_t number : numbers) writer.varint(number);
  return writer.take();
}

/// The start of an AV1 still with both sides 2^16 or, with `is_8192`, 2^13.
Bytes still_header(bool is_8192) {
  const std::uint8_t side = is_8192 ? 0xC7 : 0xFF;
  const Bytes bytes{0,    0,    0,    0,    0,    0,    0x12, 0, 0x0A, 9,
                    0x18, 0x3F, side, 0xFF, side, 0xFF, 0xC0, 0, 0x80};
  const Bytes sound = fuzz::with_sound_stills(bytes, fuzz::StillEnd::of_bytes);
  return {sound.begin() + 2, sound.end()};
}

TEST(Limits, OfAFaceTrack) {
  const auto decode = [](ByteSpan packet) { static_cast<void>(TrackDecoder().decode(packet)); };
  const auto sealed = [](const Bytes& body) { return fuzz::sealed_sample(kFaceTag, body); };
  EXPECT_CHEAP_REFUSAL(decode(Bytes(8192, 0x80)), "8192 bytes");
  EXPECT_CHEAP_REFUSAL(decode(sealed(varints({1, 1, 16385}))), "width as 16385");
  EXPECT_CHEAP_REFUSAL(decode(sealed(varints({1, 4, 1U << 30}))), "head's size as 1073741824");
  EXPECT_CHEAP_REFUSAL(decode(sealed(varints({1, 1, 1, 1, 1, 1, 1, 1, 1, 1U << 30}))), "scene");
}

TEST(Limits, OfAHead) {
  EXPECT_CHEAP_REFUSAL(decode_still(still_header(false)), "65536x65536");
  EXPECT_CHEAP_REFUSAL(read_portrait(varints({1, 8193, 1})), "width as 8193, outside 1 to 8192");
  EXPECT_CHEAP_REFUSAL(head_of_definition(varints({5, 0, 1U << 30})), "number of vertices");
  EXPECT_CHEAP_REFUSAL(head_of_definition(varints({5, 0, 3, 1U << 30})), "number of triangles");
  ByteWriter textured;
  textured.byte(3);
  textured.raw(Bytes(kFeaturePointCount));
  textured.block(still_header(true));
  EXPECT_CHEAP_REFUSAL(head_of_definition(textured.take()), "8192x8192 has a side outside 1..2048");
}

TEST(Limits, OfAMesh) {
  const auto decode = [](ByteSpan packet) { static_cast<void>(MeshDecoder().decode(packet)); };
  EXPECT_CHEAP_REFUSAL(decode(Bytes(8192, 0x80)), "8192 bytes");
  RangeEncoder coder;
  code_bits(coder, 65535, 16);
  ByteWriter key;
  key.block(coder.finish());
  const MeshUnit unit{MeshSyntax::extended, TrackInfo{}, key.take()};
  EXPECT_CHEAP_REFUSAL(decode(write_mesh_samples(unit)[0].bytes), "65535 nodes");
}

void read_first_frame(auto reader, const std::string& text) {
  reader.push(bytes_of(text));
  reader.finish();
  static_cast<void>(reader.next());
}

TEST(Limits, OfTexts) {
  EXPECT_CHEAP_REFUSAL(read_first_frame(FapTextReader(), std::string(1 << 20, '1')), "65536");
  EXPECT_CHEAP_REFUSAL(
      read_first_frame(FapTextReader(FapTextFormat::jsonl), "{\"time\":" + repeated("[", 60'000)),
      "no arrays");
  const std::string nodes = R"({"time":0,"nodes":[)";
  EXPECT_CHEAP_REFUSAL(read_first_frame(MeshTextReader(), nodes + repeated("[", 1 << 20)), "deep");
  EXPECT_CHEAP_REFUSAL(read_first_frame(MeshTextReader(), nodes + repeated("{},", 1 << 20)),
                       "has objects inside");
  EXPECT_CHEAP_REFUSAL(
      read_first_frame(MeshTextReader(), nodes + repeated("[1,1],", 16384) + "[1,1]]}"), "16384");
  EXPECT_CHEAP_REFUSAL(parse_fit(bytes_of("node a: 3\nnode b: 4\nlink a -> b\n 4 = F3^13\n")),
                       "12");
}

TEST(Limits, OfAUsersPicture) {
  using namespace std::string_literals;
  const auto png_chunk = [](const std::string& chunk) {
    const auto word = [](std::uint32_t value) {
      value = htonl(value);
      return std::string(reinterpret_cast<const char*>(&value), sizeof value);
    };
    return word(chunk.size() - 4) + chunk + word(checksum(bytes_of(chunk)));
  };
  // Each is 20000 pixels a side: 4E20.
  const std::string png = "\x89PNG\r\n\x1A\n" +
                          png_chunk("IHDR\0\0\x4E\x20\0\0\x4E\x20\x08\6\0\0\0"s) +
                          png_chunk("IDAT\x78\x9C\3\0\0\0\0\1"s) + png_chunk("IEND");
  const std::string jpeg =
      "\xFF\xD8\xFF\xC2\0\x0B\x08\x4E\x20\x4E\x20\1\1\x11\0"
      "\xFF\xDA\0\x08\1\1\0\0\0\0\0\xFF\xD9"s;
  const std::string gif =
      "GIF89a\x20\x4E\x20\x4E\x80\0\0\0\0\0\1\1\1,\0\0\0\0\1\0\1\0\0\2\2\x44\1\0;"s;
  const std::string bmp =
      "BM\0\0\0\0\0\0\0\0\x36\0\0\0\x28\0\0\0\x20\x4E\0\0\x20\x4E\0\0\1\0\x18\0"s +
      std::string(64, '\0');
  const std::string tga = "\0\0\2\0\0\0\0\0\0\0\0\0\x20\x4E\x20\x4E\x18\0"s + std::string(64, '\0');
  const std::string pnm = "P6\n20000 20000\n255\n" + std::string(64, '\0');
  ModelScratch scratch;
  for (const std::string& picture : {png, jpeg, gif, bmp, tga, pnm}) {
    const std::string path = scratch.write("a", picture);
    EXPECT_CHEAP_REFUSAL(read_picture_file(path), "is 20000x20000") << picture.substr(0, 4);
    EXPECT_CHEAP_REFUSAL(decode_picture(bytes_of(picture), "a"), "is 20000x20000");
  }
  const std::string sparse = scratch.write("a", "P6\n1 1\n255\n");
  std::filesystem::resize_file(sparse, (1 << 30) + 1);
  EXPECT_CHEAP_REFUSAL(read_picture_file(sparse), "has over 1 GiB");
}

class ModelLimits : public testing::Test {
 protected:
  void expect_cheap_refusal(const std::string& name, const std::string& text,
                            const std::string& pattern = "far more than its files hold") {
    const std::string path = scratch.write(name, text);
    EXPECT_CHEAP_REFUSAL(read_without_pictures(path), pattern) << text.substr(0, 200);
  }

  ModelScratch scratch;
  const std::string vrml = "#VRML V2.0 utf8\n";
  const std::string gltf = R"({"asset":{"version":"2.0"},"nodes":[{"mesh":0}],)";
  const std::string primitive = R"({"attributes":{"POSITION":0}})";
  const std::string one_mesh = gltf + R"("meshes":[{"primitives":[)" + primitive + "]}],";
  const std::string points = R"("componentType":5126,"type":"VEC3","count":)";
  const std::string shape =
      "Shape { geometry DEF F IndexedFaceSet { coord Coordinate { point [0 0 0, 1 0 0, 0 1 0] } "
      "coordIndex [0 1 2] } }\n";
};

TEST_F(ModelLimits, Gltf) {
  expect_cheap_refusal("a.gltf", one_mesh + R"("accessors":[{)" + points + "4000000000}]}",
                       "at most 8000000 vertices");
  expect_cheap_refusal("a.gltf", one_mesh + R"("accessors":[{)" + points + "7999998}]}");
  expect_cheap_refusal("a.gltf",
                       one_mesh + R"("buffers":[{"uri":"data:,abcd"}],"bufferViews":[{"buffer":0,
                         "byteLength":4}],"accessors":[{"bufferView":0,)" +
                           points + "7999998}]}",
                       "runs past its buffer view");
  expect_cheap_refusal("a.gltf", gltf + R"("meshes":[{"primitives":[)" +
                                     repeated(primitive + ",", 200) + primitive +
                                     R"(]}],"accessors":[{)" + points + "30000}]}");
  expect_cheap_refusal("a.gltf", repeated("[", 4 << 20), "at most 128 levels");
}

TEST_F(ModelLimits, Vrml) {
  const std::string doubling = repeated("DEF A Group { children [USE A USE A] }\n", 40);
  expect_cheap_refusal("a.wrl", vrml + "DEF A " + shape + doubling);
  expect_cheap_refusal(
      "a.wrl", vrml + "DEF A Transform { center [" + repeated("0 0 0 ", 9000) + "] }\n" + doubling);
  scratch.write("b.wrl", vrml);
  expect_cheap_refusal("a.wrl", vrml + "DEF A Inline { url \"b.wrl\" }\n" + doubling);
  expect_cheap_refusal("a.wrl", vrml + "Inline { url \"a.wrl\" }", "at most 128 levels");
  expect_cheap_refusal("a.wrl", vrml + repeated("Group { children ", 100'000),
                       "at most 128 levels");
}

TEST_F(ModelLimits, GzipThatInflatesHugely) {
  const std::string path = scratch.write("a.wrz", "");
  gzFile file = gzopen(path.c_str(), "wb1");
  const std::string spaces(1 << 20, ' ');
  gzputs(file, vrml.c_str());
  for (int megabyte = 0; megabyte < 160; ++megabyte) gzwrite(file, spaces.data(), spaces.size());
  ASSERT_EQ(gzclose(file), Z_OK);
  EXPECT_CHEAP_REFUSAL(read_without_pictures(path), "far more than its files hold");
}

TEST_F(ModelLimits, Xface) {
  std::string entities = "<!DOCTYPE xfdp [<!ENTITY e0 'aaaaaaaaaa'>";
  for (int level = 1; level < 10; ++level) {
    entities += "<!ENTITY e" + std::to_string(level) + " '" +
                repeated("&e" + std::to_string(level - 1) + ";", 10) + "'>";
  }
  expect_cheap_refusal("a.fdp", entities + "]><xfdp>&e9;</xfdp>", "amplification");
  expect_cheap_refusal("a.fdp", repeated("<xfdp>", 100'000), "at most 128 levels");
  scratch.write("a.wrl",
                vrml + "DEF A Group {}" + repeated("DEF A Group {children[USE A USE A]}", 17));
  expect_cheap_refusal("a.fdp", "<xfdp>" + repeated("<mesh file='a.wrl'/>", 1000) + "</xfdp>");
}

TEST_F(ModelLimits, ObjAndPly) {
  const std::string vertex = "v 0 0 0\n";
  expect_cheap_refusal("a.obj", vertex + "f" + repeated(" 1", 1025), "at most 1024 corners");
  std::string groups = vertex + "o " + std::string(100'000, 'a') + "\n";
  for (int group = 0; group < 10'000; ++group)
    groups += "g " + std::to_string(group) + "\nf 1 1 1\n";
  expect_cheap_refusal("a.obj", groups);
  const std::string ply = "ply\nformat binary_little_endian 1.0\nelement vertex ";
  expect_cheap_refusal("a.ply", ply + "7999999\nproperty float x\nend_header\n", "no room");
}

/// A port of this machine that takes connections, and tells whether one came.
class Listener {
 public:
  Listener() {
    sockaddr_in address{
        .sin_family = AF_INET, .sin_port = 0, .sin_addr = {htonl(INADDR_LOOPBACK)}, .sin_zero = {}};
    auto* generic = reinterpret_cast<sockaddr*>(&address);
    socklen_t size = sizeof address;
    EXPECT_TRUE(bind(socket_, generic, size) == 0 && listen(socket_, 16) == 0 &&
                getsockname(socket_, generic, &size) == 0);
    url = "http://127.0.0.1:" + std::to_string(ntohs(address.sin_port)) + "/far.wrl";
  }
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;
  ~Listener() { close(socket_); }

  [[nodiscard]] bool was_called() const { return accept(socket_, nullptr, nullptr) >= 0; }

  std::string url;

 private:
  int socket_ = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0);
};

TEST_F(ModelLimits, NoFormatLeavesItsFolderOrUsesTheNetwork) {
  const Listener server;
  const std::string far = scratch.write("../far.wrl", vrml + shape);
  const std::string triangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n";
  for (const auto& [place, cause] : {std::pair<std::string, std::string>{server.url, "network"},
                                     {"../far.wrl", "outside"},
                                     {"..\\\\far.wrl", "outside"},
                                     {far, "outside"},
                                     {"file://" + far, "outside"}}) {
    scratch.write("a.mtl", "newmtl m\nmap_Kd " + place);
    const std::vector<std::pair<std::string, std::string>> models{
        {"a.obj", "mtllib " + place + "\n" + triangle},
        {"a.obj", "mtllib a.mtl\n" + triangle},
        {"a.wrl", vrml + "Inline { url \"" + place + "\" }"},
        {"a.wrl", vrml + "Shape { appearance Appearance { texture ImageTexture { url \"" + place +
                      "\" } } geometry IndexedFaceSet {} }"},
        {"a.fdp", "<xfdp><mesh file='" + place + "'/></xfdp>"},
        {"a.ply", "ply\nformat ascii 1.0\ncomment TextureFile " + place +
                      "\nelement vertex 1\nproperty int x\nproperty int y\nproperty int z\n"
                      "property int s\nproperty int t\nelement face 1\n"
                      "property list int int vertex_indices\nend_header\n0 0 0 0 0\n3 0 0 0\n"},
        {"a.gltf", one_mesh + R"("bufferViews":[{"buffer":0}],"accessors":[{"bufferView":0,)" +
                       points + R"(3}],"buffers":[{"uri":")" + place + "\"}]}"},
        {"a.gltf", gltf + R"("meshes":[{"primitives":[{"attributes":{"POSITION":0},"material":0}]}],
           "materials":[{"pbrMetallicRoughness":{"baseColorTexture":{"index":0}}}],
           "textures":[{"source":0}],"accessors":[{)" +
                       points + R"(3}],"images":[{"uri":")" + place + "\"}]}"}};
    for (const auto& model : models) {
      const std::string path = scratch.write(model.first, model.second);
      EXPECT_REFUSAL(read_without_pictures(path), cause) << model.second;
    }
  }
  const std::string entity = "<!DOCTYPE xfdp [<!ENTITY e SYSTEM '" + server.url + "'>]>";
  EXPECT_REFUSAL(read_without_pictures(scratch.write("a.fdp", entity + "<xfdp>&e;</xfdp>")),
                 "names no mesh");
  EXPECT_FALSE(server.was_called());
}

}  // namespace
}  // namespace snhc::test
