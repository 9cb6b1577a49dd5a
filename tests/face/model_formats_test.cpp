#include <gtest/gtest.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <Eigen/Geometry>
#include <fstream>

#include "codec/error.h"
#include "face/figure_atlas.h"
#include "face/formats/gltf_file.h"
#include "face/head_animation.h"
#include "face/posing.h"
#include "tests/support/written_model.h"

namespace snhc {
namespace {

namespace fs = std::filesystem;
using namespace std::string_literals;

constexpr const char* kTriangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n";
constexpr const char* kVrmlShape =
    "Shape { geometry DEF F IndexedFaceSet { coord Coordinate { point [0 0 0, 1 0 0, 0 1 0] } "
    "coordIndex [0 1 2] } }";

class ModelFormats : public testing::Test {
 protected:
  void SetUp() override {
    fs::create_directories(folder);
    // A picture is as wide as its file is long.
    access.decode_picture = [](ByteSpan bytes, const std::string&) {
      return Plane<Rgba>(static_cast<int>(bytes.size()), 1);
    };
  }
  void TearDown() override { fs::remove_all(folder.parent_path()); }

  void write(const std::string& name, const std::string& text) const {
    std::ofstream(folder / name, std::ios::binary) << text;
  }
  Model read(const std::string& name, const std::string& text) {
    write(name, text);
    return read_model(folder / name, access);
  }
  void expect_refusal(const std::string& name, const std::string& text, const std::string& cause) {
    try {
      read(name, text);
      ADD_FAILURE() << "accepted a file with the fault: " << cause;
    } catch (const Error& error) {
      const std::string message = error.what();
      EXPECT_TRUE(message.starts_with((folder / name).string())) << message;
      EXPECT_NE(message.find(cause), std::string::npos) << message;
    }
  }

  fs::path folder = fs::path(testing::TempDir()) / ("formats" + std::to_string(getpid())) / "in";
  ModelAccess access;
};

/// Twice the area that each triangle shows towards z.
std::vector<float> areas(const Model& model) {
  std::vector<float> all;
  const std::vector<Vec3>& at = model.vertices;
  for (const auto& [a, b, c] : model.triangles)
    all.push_back((at[b] - at[a]).cross(at[c] - at[a]).z());
  return all;
}

TEST_F(ModelFormats, ReadsObjAsExportersWriteIt) {
  write("my skin.png", "12345");
  write("a b.mtl", "newmtl m\r\nKd 0 0 0\r\nmap_Kd -s 2 1 1 -clamp on C:\\art\\My Skin.PNG\r\n");
  const Model model =
      read("a.obj",
           "\xEF\xBB\xBFmtllib a b.mtl\r\nv 0 0 0\r\nv 2 1 0\r\nv 4 0 0\r\nv 2 3 0\r\n"
           "vt .25 1\r\nusemtl m\r\nf -4/1 -3/1 \\\r\n -2/1 -1/1 # a dart\r\n");
  EXPECT_EQ(areas(model), (std::vector<float>{4, 4}));
  EXPECT_EQ(model.uv[0], Vec2(0.5F, 0));
  EXPECT_EQ(model.materials[0].picture->width(), 5);
}

TEST_F(ModelFormats, NamesTheFileAndTheCause) {
  expect_refusal("a.obj", "", "is empty");
  expect_refusal("a.obj", "v 0 nan 0\n", "line 1: \"nan\" is not a finite number");
  expect_refusal("a.obj", kTriangle + "f 1 2 4\n"s, "out of range");
  expect_refusal("a.glb", "glTF\2\0\0\0\xFF\0\0\0"s, "cut short");
  expect_refusal("a.gltf", R"({"asset":{"version":"2.0"},"extensionsRequired":["KHR_draco"]})",
                 "KHR_draco");
  expect_refusal("a.gltf", R"({"asset":{"version":"2.0"},"nodes":[{"children":[0]}]})", "loop");
  expect_refusal("a.ply", "ply\nformat ascii 1.0\nelement vertex 999999999\nend_header\n",
                 "cut short");
  expect_refusal("a.wrl", "#VRML V2.0 utf8\nGroup { children [", "cut short");
  expect_refusal("a.fdp", "<xfdp><mesh file='none.wrl'/></xfdp>", "none.wrl is missing");
  std::string doubling = "#VRML V2.0 utf8\nDEF A Group {}\n";
  for (int level = 0; level < 40; ++level) doubling += "DEF A Group { children [USE A USE A] }\n";
  expect_refusal("a.wrl", doubling, "at most 1000000 nodes");
}

TEST_F(ModelFormats, KeepsToItsFolder) {
  const std::string obj = "mtllib a.mtl\n"s + kTriangle;
  write("../far.png", "123");
  fs::create_symlink("../far.png", folder / "link.png");
  ASSERT_EQ(mkfifo((folder / "pipe.png").c_str(), S_IRWXU), 0);
  for (const auto& [name, cause] : {std::pair{"none.png", "none.png is missing"},
                                    {"pipe.png", "not a regular file"},
                                    {"../far.png", "outside"},
                                    {"link.png", "outside"}}) {
    write("a.mtl", "newmtl m\nmap_Kd "s + name);
    expect_refusal("a.obj", obj, cause);
  }
  access.leaves_folder = true;
  EXPECT_EQ(read("a.obj", obj).materials[0].picture->width(), 3);
}

TEST_F(ModelFormats, ReadsPlyInTextAndBothByteOrders) {
  const std::string header =
      " 1.0\nelement vertex 4\nproperty short x\nproperty char y\nproperty char z\nelement odd 1\n"
      "property list uchar uchar q\nelement tristrips 1\nproperty list uchar char vertex_indices\n"
      "end_header\n";
  const std::string tail = "\1\7\5\0\1\2\3\xFF"s;
  for (const std::string& file :
       {"ascii" + header + "0 0 0\n2 0 0\n0 1 0\n2 1 0\n1 7\n5 0 1 2 3 -1\n",
        "binary_little_endian" + header + "\0\0\0\0\2\0\0\0\0\0\1\0\2\0\1\0"s + tail,
        "binary_big_endian" + header + "\0\0\0\0\0\2\0\0\0\0\1\0\0\2\1\0"s + tail}) {
    EXPECT_EQ(areas(read("a.ply", "ply\nformat " + file)), (std::vector<float>{2, 2}));
    expect_refusal("a.ply", "ply\nformat " + file.substr(0, file.size() - 4), "cut short");
  }
}

TEST_F(ModelFormats, ReadsMirroredGltfStripsWithQuantisedData) {
  const Model model = read("a.gltf", R"({"asset":{"version":"2.0"},
    "buffers":[{"uri":"data:;base64,AAAAAP8AAAAA/wAA//8AAA=="}],
    "bufferViews":[{"buffer":0,"byteLength":16,"byteStride":4}],
    "accessors":[{"bufferView":0,"componentType":5121,"normalized":true,"count":4,"type":"VEC3"}],
    "meshes":[{"primitives":[{"attributes":{"POSITION":0},"mode":5}]}],
    "nodes":[{"mesh":0,"translation":[1,0,0]},{"children":[0],"scale":[-2,1,1]}]})");
  EXPECT_EQ(areas(model), (std::vector<float>{2, 2}));
  EXPECT_EQ(model.vertices[3], Vec3(-4, 1, 0));
}

TEST_F(ModelFormats, ReadsVrmlAndXfaceRegions) {
  const Model scene = read(
      "a.wrl",
      "#VRML V2.0 utf8\nPROTO P [ field SFBool b TRUE ] { Group {} }\nDEF S "s + kVrmlShape +
          "Transform { scale -2 1 1 children USE S } Switch { choice USE S }\nROUTE a.b TO c.d");
  EXPECT_EQ(areas(scene), (std::vector<float>{1, 2}));

  write("a.wrl", "#VRML V2.0 utf8\n"s + kVrmlShape);
  const Model model = read("a.fdp", R"(<xfdp><fapu ES0="1" IRISD0="1" ENS0="1" MNS0="2" MW0="1"/>
    <mesh file="a.wrl"/><fdp name="2.1" index="1" affects="F"><indices>0 1</indices>
    <influence weight="0.5" fap="2" type="RaisedCosInfluenceSph"/></fdp></xfdp>)");
  EXPECT_EQ(model.feature_points[feature_index(feature("chin_bottom"))], Vec3(1, 0, 0));
  std::vector<Vec3> posed = model.vertices;
  FapAmounts values{};
  values[fap("open_jaw")] = 1024;
  model.tables.value_or(Rig{}).deform(values, posed);
  EXPECT_EQ(posed, (std::vector<Vec3>{{0, 0, 0}, {1, -2, 0}, {0, 1, 0}}));
}

TEST_F(ModelFormats, ReadsEveryMemberOfAGzipFile) {
  for (const char* member : {"#VRML V2.0 utf8\n", kVrmlShape}) {
    gzFile file = gzopen((folder / "a.wrz").c_str(), "ab");
    ASSERT_GT(gzputs(file, member), 0);
    ASSERT_EQ(gzclose(file), Z_OK);
  }
  EXPECT_EQ(areas(read_model(folder / "a.wrz", access)), std::vector<float>{1});
}

TEST_F(ModelFormats, WritesObjWithItsTextureUnderAnyName) {
  Model model = read("a.obj", kTriangle);
  model.materials.at(0).picture = std::make_shared<Plane<Rgba>>(2, 2);
  for (const char* name :
       {"-s.obj", "\"it's\" #1 %41.obj", "Привет.obj", "caf\xE9.obj", "no\u00A0break.obj"}) {
    write_model(model, folder / name);
    EXPECT_TRUE(read_model(folder / name, access).materials.at(0).picture) << name;
  }
}

TEST_F(ModelFormats, ReadsGzippedVrmlUnderAnyOfItsNames) {
  const std::string text = "#VRML V2.0 utf8\n"s + kVrmlShape;
  for (const char* name : {"a.wrz", "a.wrl.gz", "a.WRL"}) {
    gzFile file = gzopen((folder / name).c_str(), "wb");
    gzputs(file, text.c_str());
    gzclose(file);
    EXPECT_EQ(areas(read_model(folder / name, access)), std::vector<float>{1}) << name;
    fs::resize_file(folder / name, 40);
    EXPECT_THROW(read_model(folder / name, access), DataError) << name;
  }
}

TEST_F(ModelFormats, ReadsPlyColoursAndTextureCoordinates) {
  write("skin one.png", "1234");
  const auto ply = [&](const std::string& of_vertex, const std::string& of_face,
                       const std::string& values, const std::string& face_values) {
    return read("a.ply",
                "ply\nformat ascii 1.0\ncomment TextureFile skin one.png\nelement vertex 3\n"
                "property float x\nproperty float y\nproperty float z\n" +
                    of_vertex + "element face 1\nproperty list uchar int vertex_indices\n" +
                    of_face + "end_header\n0 0 0 " + values + "\n1 0 0 " + values + "\n0 1 0 " +
                    values + "\n3 0 1 2 " + face_values + "\n");
  };
  for (const auto& [type, values] :
       {std::pair{"uchar"s, "255 51 0"}, {"ushort", "65535 13107 0"}, {"float", "1 0.2 0"}}) {
    std::string channels;
    for (const char* name : {" red\n", " green\n", " blue\n"})
      channels.append("property ").append(type).append(name);
    EXPECT_EQ(ply(channels, "", values, "").colours.at(2), (Rgba{255, 51, 0, 255})) << type;
  }
  // The file's v points up, and the model's down.
  const Model by_vertex = ply("property float s\nproperty float t\n", "", "0.5 0.25", "");
  EXPECT_EQ(by_vertex.uv.at(1), Vec2(0.5F, 0.75F));
  EXPECT_EQ(by_vertex.materials.at(0).picture->width(), 4);
  const Model by_face = ply("", "property list uchar float texcoord\n", "", "6 0 0 1 0 0.5 0.25");
  EXPECT_EQ(by_face.uv.at(by_face.triangles.at(0)[2]), Vec2(0.5F, 0.75F));
}

TEST_F(ModelFormats, ScalesThenTurnsThenShiftsGltfTextureCoordinates) {
  write("a.png", "12");
  const Model model = read("a.gltf", R"({"asset":{"version":"2.0"},
    "extensionsRequired":["KHR_texture_transform"],
    "buffers":[{"uri":"data:;base64,AAAAAP8AAAAA/wAA//8AAA=="}],
    "bufferViews":[{"buffer":0,"byteLength":16,"byteStride":4}],
    "accessors":[{"bufferView":0,"componentType":5121,"normalized":true,"count":3,"type":"VEC3"},
                 {"bufferView":0,"componentType":5121,"normalized":true,"count":3,"type":"VEC2"}],
    "images":[{"uri":"a.png"}],"textures":[{"source":0}],
    "materials":[{"pbrMetallicRoughness":{"baseColorTexture":{"index":0,"extensions":{
      "KHR_texture_transform":{"offset":[0.5,1],"rotation":1.5707963,"scale":[2,3],"texCoord":1}}}}}],
    "meshes":[{"primitives":[{"attributes":{"POSITION":0,"TEXCOORD_1":1},"material":0}]}],
    "nodes":[{"mesh":0}]})");
  // The turn is anticlockwise in a picture whose v points down.
  const std::vector<Vec2> wanted{{0.5F, 1}, {0.5F, -1}, {3.5F, 1}};
  for (int n = 0; n < 3; ++n) EXPECT_LT((model.uv.at(n) - wanted[n]).norm(), 1e-5) << n;
}

TEST_F(ModelFormats, RepeatsAPictureBeyondItsEdges) {
  write("a.png", "1");
  write("a.mtl", "newmtl m\nmap_Kd a.png\n");
  access.decode_picture = [](ByteSpan, const std::string&) {
    Plane<Rgba> halves(32, 32, Rgba{0, 0, 0, 255});
    for (int y = 0; y < 32; ++y) std::fill_n(halves.row(y), 16, Rgba{255, 255, 255, 255});
    return halves;
  };
  const Model model = read("a.obj",
                           "mtllib a.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\n"
                           "vt -1 0\nvt 2 0\nvt -1 1\nf 1/1 2/2 3/3\n");
  Figure figure;
  for (const Vec3& at : model.vertices) figure.head.add_vertex(at, Part::skin);
  figure.add_triangle(model.triangles.at(0), model.parts.at(0).material);
  const FigureAtlas atlas = make_atlas(model, figure);
  const std::vector<Vec2>& uv = figure.head.uv;
  for (int stripe = 0; stripe < 6; ++stripe) {
    const Vec2 at =
        uv[0] + (uv[1] - uv[0]) * (static_cast<float>(stripe) + 0.5F) / 6 + (uv[2] - uv[0]) / 20;
    const Texel texel = atlas.texels.at(static_cast<int>(at.x()), static_cast<int>(at.y()));
    EXPECT_EQ(texel & 255, stripe % 2 == 0 ? 235U : 16U) << stripe;
  }
}

/// A few vertices with every kind of motion and anchoring.
Head small_head() {
  Head head;
  for (const Vec3& at : {Vec3(0, 0, 1), Vec3(3, 0, 2), Vec3(0, 4, 5), Vec3(3, 4, 0)})
    head.add_vertex(at, Part::skin);
  head.triangles = {{0, 1, 2}, {2, 1, 3}};
  head.anchoring[2] = {0.2F, 0.3F};
  head.place = {1, 2, -50};
  head.fapus.mns = 3;
  head.rig.shifts[fap("open_jaw")] = {{1, {0, -1, 0}}};
  head.rig.morphs = {{{{fap("open_jaw"), 2}}, -0.5F, 0, 1, {{3, {1, 0, 0}}, {2, {0, 0, 1}}}}};
  head.rig.turns = {{fap("pitch_l_eyeball"), {1, 1, 1}, {1, 0, 0}, 1, {1, 0.5F}},
                    {fap("yaw_l_eyeball"), {1, 2, 1}, {0, 2, 0}, 1, {1, 0.25F}}};
  return head;
}

Pose busy_pose() {
  Pose pose;
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number)
    pose.faps[number] = 0.4F - 0.004F * static_cast<float>(number);
  pose.scene[kHeadRight] = pose.scene[kShouldersUp] = 1;
  return pose;
}

TEST_F(ModelFormats, KeepsAHeadsRigInGlbAndItsShapeInObj) {
  const Head head = small_head();
  write_model(model_of(head), folder / "a.obj");
  EXPECT_EQ(read_model(folder / "a.obj", access).vertices, head.vertices);
  write_model(model_of(head), folder / "a.glb");
  Model model = read_model(folder / "a.glb", access);
  EXPECT_EQ(model.feature_points[0], head.vertices[0]);
  FapAmounts values = busy_pose().faps;
  std::vector<Vec3> expected = head.vertices;
  head.rig.deform(values, expected);
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number)
    values[number] /= head.fapus.unit_of(number);
  model.tables.value_or(Rig{}).deform(values, model.vertices);
  for (int vertex = 0; vertex < 4; ++vertex)
    EXPECT_LT((model.vertices[vertex] - expected[vertex]).norm(), 1e-4F);
}

TEST_F(ModelFormats, AnimatesAGlbAsTheHeadIsPosed) {
  const Head head = small_head();
  const std::array<TimedPose, 2> poses{{{0, {}}, {1, busy_pose()}}};
  const Bytes glb = animated_glb(head, poses);
  ModelFolder files(folder / "a.glb", access);
  GltfFile file(glb, files);
  const JsonField animation = file["animations"].item(0);
  const auto last_key = [&](const JsonField& node, const std::string& path) {
    Eigen::VectorXd key;
    for (const JsonField& channel : animation["channels"].items()) {
      if (channel["target"]["node"].whole() != node.whole() ||
          channel["target"]["path"].text() != path)
        continue;
      const GltfArray keys =
          file.array(animation["samplers"].at(channel["sampler"])["output"], 1, 4);
      key = keys.reshaped().tail(keys.size() / 2);
    }
    return key;
  };
  const JsonField primitive = file["meshes"].item(0)["primitives"].item(0);
  const JsonField attributes = primitive["attributes"];
  GltfArray morphed = file.array(attributes["POSITION"], 3, 3);
  const Eigen::VectorXd weights = last_key(file["scenes"].item(0)["nodes"].item(0), "weights");
  for (int target = 0; target < weights.size(); ++target)
    morphed += weights[target] * file.array(primitive["targets"].item(target)["POSITION"], 3, 3);

  const JsonField skin = file["skins"].item(0);
  const GltfArray inverses = file.array(skin["inverseBindMatrices"], 16, 16);
  GltfArray played = GltfArray::Zero(3, 4);
  for (int set = 0; attributes["JOINTS_" + std::to_string(set)]; ++set) {
    const GltfArray joints = file.array(attributes["JOINTS_" + std::to_string(set)], 4, 4);
    const GltfArray shares = file.array(attributes["WEIGHTS_" + std::to_string(set)], 4, 4);
    for (int at = 0; at < joints.size(); ++at) {
      const auto joint = static_cast<int>(joints(at));
      const JsonField node = skin["joints"].item(joint);
      const Eigen::Vector3d bound = morphed.col(at / 4) + inverses.col(joint).segment(12, 3);
      const Eigen::Vector3d turned = Eigen::Quaterniond(last_key(node, "rotation").data()) * bound;
      played.col(at / 4) += shares(at) * (turned + last_key(node, "translation"));
    }
  }
  std::vector<Vec3> posed;
  pose_vertices(head, poses[1].pose, posed);
  for (int vertex = 0; vertex < 4; ++vertex) {
    const Vec3 expected = posed[vertex] - head.place + head.at(feature("spine_top"));
    EXPECT_LT((100 * played.col(vertex).cast<float>() - expected).norm(), 1e-3F) << vertex;
  }
}

}  // namespace
}  // namespace snhc
