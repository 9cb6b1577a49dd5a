// Reads the element's output with other people's parsers: nlohmann-json and liblo.

#include <arpa/inet.h>
#include <lo/lo.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <regex>
#include <sstream>

#include "codec/fap_buffer.h"
#include "tests/gst/speaker_file.h"

namespace snhc::test {
namespace {

using Numbers = std::vector<float>;

Buffers blend_output(const std::string& properties, const std::vector<FaceFrame>& frames) {
  Harness harness("fapblendenc " + properties, kFapCaps);
  GstClockTime time = 0;
  for (const FaceFrame& frame : frames) {
    EXPECT_EQ(harness.push(timed(buffer_of(write_fap_buffer(frame)), time)), GST_FLOW_OK);
    time += kFrame;
  }
  return harness.finish();
}

FaceFrame blend_face(std::initializer_list<std::pair<int, int>> values) {
  FaceFrame frame;
  for (const auto& [number, value] : values) frame.faps.set(number, value);
  return frame;
}

FaceFrame viseme_face(std::uint8_t viseme) {
  FaceFrame frame;
  frame.faps.sent.set(1);
  frame.faps.viseme = {viseme, 0, 63};
  return frame;
}

FaceFrame expression_face(std::uint8_t expression) {
  FaceFrame frame;
  frame.faps.sent.set(2);
  frame.faps.expression = {expression, 63};
  return frame;
}

nlohmann::json blend_json(const FaceFrame& frame, const std::string& properties = "") {
  return nlohmann::json::parse(bytes_of(blend_output(properties, {frame}).at(0)));
}

/// The messages of OSC packets, as liblo reads them.
class OscReader {
 public:
  struct Message {
    std::string key;  ///< the address, and the first argument if that is a string
    std::string types;
    Numbers numbers;
  };

  /// Throws unless it is a bundle, for at once, that its messages fill.
  void read(Bytes packet) {
    const std::string head("#bundle\0\0\0\0\0\0\0\0\1", 16);
    if (!std::string(packet.begin(), packet.end()).starts_with(head))
      throw std::runtime_error("not a bundle");
    for (std::size_t at = head.size(); at != packet.size();) {
      const std::size_t size = packet.at(at + 2) << 8 | packet.at(at + 3);
      at += 4 + size;
      if (at > packet.size()) throw std::runtime_error("a message is cut short");
      read_message(&packet[at - size], size);
    }
  }

  [[nodiscard]] const Numbers& operator[](const std::string& key) const {
    for (const Message& message : messages) {
      if (message.key == key) return message.numbers;
    }
    throw std::runtime_error("no message " + key);
  }

  std::vector<Message> messages;

 private:
  void read_message(std::uint8_t* bytes, std::size_t size) {
    const std::unique_ptr<void, FreeWith<lo_message_free>> parsed(
        lo_message_deserialise(bytes, size, nullptr));
    if (!parsed) throw std::runtime_error("liblo refuses a message");
    Message message{
        lo_get_path(bytes, static_cast<ssize_t>(size)), lo_message_get_types(parsed.get()), {}};
    lo_arg** argument = lo_message_get_argv(parsed.get());
    for (const char type : message.types) {
      if (type == 's') message.key += std::string(" ") + &(*argument)->s;
      if (type == 'i') message.numbers.push_back(static_cast<float>((*argument)->i));
      if (type == 'f') message.numbers.push_back((*argument)->f);
      ++argument;
    }
    messages.push_back(message);
  }
};

OscReader vmc_of(const FaceFrame& frame, const std::string& properties = "") {
  OscReader reader;
  for (const BufferPtr& bundle : blend_output("format=vmc " + properties, {frame})) {
    EXPECT_LE(gst_buffer_get_size(bundle.get()), 1452U);
    EXPECT_EQ(GST_BUFFER_PTS(bundle.get()), 0U);
    reader.read(bytes_of(bundle));
  }
  return reader;
}

/// What the quaternion that ends a transform makes of a vector. The formula holds in either hand.
Numbers turned_by(const Numbers& transform, const Numbers& vector) {
  const Numbers axis(transform.end() - 4, transform.end() - 1);
  const auto cross = [&axis](const Numbers& other, int at) {
    return axis[(at + 1) % 3] * other[(at + 2) % 3] - axis[(at + 2) % 3] * other[(at + 1) % 3];
  };
  const Numbers once{cross(vector, 0), cross(vector, 1), cross(vector, 2)};
  Numbers result = vector;
  for (int at = 0; at < 3; ++at) result[at] += 2 * (transform.back() * once[at] + cross(once, at));
  return result;
}

TEST(FapBlendEnc, ANeutralFaceHas52ShapesAtRest) {
  const nlohmann::json line = blend_json({});
  EXPECT_EQ(line["time"], 0);
  EXPECT_EQ(line["face"], true);
  EXPECT_EQ(line["head"].dump(),
            R"({"pitch":0,"position":[0,0,0],"roll":0,"rotation":[0,0,0,1],"yaw":0})");
  EXPECT_EQ(line["shapes"].size(), 52U);
  for (const auto& shape : line["shapes"].items()) EXPECT_EQ(shape.value(), 0) << shape.key();
}

TEST(FapBlendEnc, KeepsLeftAndRightApart) {
  const nlohmann::json shapes = blend_json(blend_face({{fap("close_t_l_eyelid"), 1024},
                                                       {fap("close_t_r_eyelid"), 0},
                                                       {fap("raise_l_cornerlip"), 0},
                                                       {fap("raise_r_cornerlip"), 600}}))["shapes"];
  EXPECT_EQ(shapes["eyeBlinkLeft"], 1);
  EXPECT_EQ(shapes["eyeBlinkRight"], 0);
  EXPECT_EQ(shapes["mouthSmileLeft"], 0);
  EXPECT_EQ(shapes["mouthSmileRight"], 1);
}

TEST(FapBlendEnc, AMovedEyeIsNoBlinkAndASmileIsNoPuff) {
  const auto shape = [](const char* name, std::initializer_list<std::pair<int, int>> values) {
    return blend_json(blend_face(values))["shapes"][name].get<float>();
  };
  EXPECT_EQ(
      shape("eyeBlinkLeft", {{fap("close_t_l_eyelid"), 700}, {fap("close_b_l_eyelid"), -700}}), 0);
  EXPECT_EQ(shape("cheekPuff", {{fap("puff_l_cheek"), 175}}), 1);
  EXPECT_EQ(shape("cheekPuff", {{fap("puff_l_cheek"), 175}, {fap("raise_l_cornerlip"), 300}}), 0);
}

TEST(FapBlendEnc, CountsVisemesExpressionsAndHeldValues) {
  EXPECT_GT(blend_json(viseme_face(10))["shapes"]["jawOpen"], 0.4);
  EXPECT_GT(blend_json(viseme_face(14))["shapes"]["mouthPucker"], 0.8);
  EXPECT_GT(blend_json(expression_face(1))["shapes"]["mouthSmileRight"], 0.5);
  FaceFrame lost;
  lost.face_present = false;
  const Buffers lines = blend_output("", {blend_face({{fap("open_jaw"), 700}}), lost});
  const auto held = nlohmann::json::parse(bytes_of(lines.at(1)));
  EXPECT_EQ(held["time"], 0.04);
  EXPECT_EQ(held["face"], false);
  EXPECT_EQ(held["shapes"]["jawOpen"], 0.5);
  EXPECT_EQ(vmc_of(lost)["/VMC/Ext/OK"], (Numbers{1, 3, 0, 0}));
}

TEST(FapBlendEnc, EachVowelAndMoodLeadsItsVrmPreset) {
  const std::pair<FaceFrame, const char*> cases[] = {
      {viseme_face(10), "A"},         {viseme_face(12), "I"},       {viseme_face(14), "U"},
      {viseme_face(11), "E"},         {viseme_face(13), "O"},       {expression_face(1), "Joy"},
      {expression_face(2), "Sorrow"}, {expression_face(3), "Angry"}};
  for (const auto& [frame, name] : cases) {
    const nlohmann::json shapes = blend_json(frame, "shapes=vrm")["shapes"];
    EXPECT_GT(shapes[name], 0.3) << name << shapes;
    for (const auto& other : shapes.items()) {
      if ((other.key().size() == 1) != (name[1] == 0)) continue;
      EXPECT_LE(other.value(), shapes[name]) << name << shapes;
    }
  }
}

TEST(FapBlendEnc, SendsTheMessagesOfTheVmcProtocol) {
  const FaceFrame frame = expression_face(6);
  const OscReader vmc = vmc_of(frame);
  std::string order;
  for (const auto& message : vmc.messages)
    order += message.key.substr(0, message.key.find(' ')) + "," + message.types + " ";
  std::string wanted = "/VMC/Ext/OK,iiii /VMC/Ext/T,f /VMC/Ext/Root/Pos,sfffffff ";
  for (int bone = 0; bone < 3; ++bone) wanted += "/VMC/Ext/Bone/Pos,sfffffff ";
  for (int shape = 0; shape < 52; ++shape) wanted += "/VMC/Ext/Blend/Val,sf ";
  EXPECT_EQ(order, wanted + "/VMC/Ext/Blend/Apply, ");
  EXPECT_EQ(vmc["/VMC/Ext/OK"], (Numbers{1, 3, 0, 1}));
  const nlohmann::json shapes = blend_json(frame)["shapes"];
  for (const auto& shape : shapes.items()) {
    const std::string clip = g_ascii_toupper(shape.key()[0]) + shape.key().substr(1);
    EXPECT_NEAR(vmc["/VMC/Ext/Blend/Val " + clip].at(0), shape.value().get<float>(), 1e-4);
  }
  EXPECT_EQ(vmc_of(blend_face({{fap("close_t_l_eyelid"), 1024}}),
                   "shapes=vrm")["/VMC/Ext/Blend/Val Blink_L"],
            Numbers{1});
}

/// In Unity an avatar looks along +z, with +x to its right and +y up.
TEST(FapBlendEnc, TurnsBonesInUnitysAxes) {
  static constexpr int kThirtyDegrees = 52360;
  const Numbers ahead{0, 0, 1};
  const auto bone = [](const char* name, int number) {
    return vmc_of(blend_face({{number, kThirtyDegrees}}))[std::string("/VMC/Ext/Bone/Pos ") + name];
  };
  EXPECT_NEAR(turned_by(bone("Head", fap("head_yaw")), ahead)[0], -0.5, 1e-3) << "to its left";
  EXPECT_NEAR(turned_by(bone("Head", fap("head_pitch")), ahead)[1], -0.5, 1e-3) << "down";
  EXPECT_NEAR(turned_by(bone("Head", fap("head_roll")), {0, 1, 0})[0], 0.5, 1e-3) << "to its right";
  EXPECT_NEAR(turned_by(bone("LeftEye", fap("yaw_l_eyeball")), ahead)[0], -0.5, 1e-3);
  EXPECT_NEAR(turned_by(bone("RightEye", fap("pitch_r_eyeball")), ahead)[1], -0.5, 1e-3);

  FaceFrame moved = blend_face({{fap("head_yaw"), kThirtyDegrees}});
  moved.scene = {2560, 0, 0};  // 10 cm to the picture's right, which is the subject's left
  EXPECT_NEAR(vmc_of(moved)["/VMC/Ext/Root/Pos root"].at(0), -0.1, 1e-4);
  const nlohmann::json head = blend_json(moved)["head"];
  EXPECT_EQ(head["position"][0], 0.1);
  EXPECT_NEAR(head["yaw"], 30, 1e-3);
  EXPECT_NEAR(turned_by(head["rotation"], ahead)[0], 0.5, 1e-3);
}

/// A UDP port of the test's own on the loopback address.
class LoopbackPort {
 public:
  LoopbackPort() {
    sockaddr_in address{AF_INET, 0, {htonl(INADDR_LOOPBACK)}, {}};
    auto* any = reinterpret_cast<sockaddr*>(&address);
    socklen_t size = sizeof address;
    if (bind(socket_, any, size) != 0 || getsockname(socket_, any, &size) != 0)
      throw std::runtime_error("no port can be bound");
    number = ntohs(address.sin_port);
  }
  ~LoopbackPort() { close(socket_); }
  LoopbackPort(const LoopbackPort&) = delete;
  LoopbackPort& operator=(const LoopbackPort&) = delete;

  /// Empty if none is waiting.
  [[nodiscard]] Bytes take() const {
    Bytes packet(1 << 16);
    packet.resize(std::max<ssize_t>(0, recv(socket_, packet.data(), packet.size(), MSG_DONTWAIT)));
    return packet;
  }

  int number = 0;

 private:
  int socket_ = socket(AF_INET, SOCK_DGRAM, 0);
};

using BlendRecipes = InTempFolder;

TEST_F(BlendRecipes, AllWork) {
  SNHC_SKIP_WITHOUT_MODEL();
  SNHC_SKIP_WITHOUT_CLIP();
  if (!has_elements({"udpsink", "x264enc"})) GTEST_SKIP() << "needs udpsink and x264enc";
  constexpr std::size_t kCount = 14;
  write_speaker("in.mp4", kCount);
  const std::vector<std::string> recipes = read_recipes("blend-shapes.md", kCount);
  ASSERT_EQ(recipes.size(), 3U);
  ASSERT_EQ(run(recipes[0]), "");
  const Bytes text = read_file("shapes.jsonl");
  std::istringstream lines(std::string(text.begin(), text.end()));
  std::size_t faces = 0;
  for (std::string line; std::getline(lines, line);)
    faces += nlohmann::json::parse(line)["face"] == true ? 1 : 0;
  EXPECT_EQ(faces, kCount);

  for (const std::string& recipe : std::span(recipes).subspan(1)) {
    SCOPED_TRACE(recipe);
    const std::regex destination("udpsink host=127.0.0.1 port=39539");
    ASSERT_TRUE(std::regex_search(recipe, destination));
    const LoopbackPort port;
    ASSERT_EQ(run(std::regex_replace(recipe, destination,
                                     "udpsink host=127.0.0.1 port=" + std::to_string(port.number))),
              "");
    OscReader reader;
    for (Bytes packet = port.take(); !packet.empty(); packet = port.take()) reader.read(packet);
    EXPECT_EQ(std::ranges::count(reader.messages, "/VMC/Ext/Blend/Apply", &OscReader::Message::key),
              std::int64_t{kCount});
  }
}

}  // namespace
}  // namespace snhc::test
