#include "face/vmc_bundles.h"

#include <bit>
#include <string>

namespace snhc {
namespace {

/// Metres from a bone's parent in an average adult, for receivers that heed positions.
const Vec3 kHeadAboveNeck(0, 0.08F, 0.01F);
const Vec3 kLeftEyeInHead(0.03F, 0.06F, 0.06F);

void put_osc_word(std::uint32_t word, Bytes& bytes) {
  for (const int shift : {24, 16, 8, 0}) bytes.push_back(static_cast<std::uint8_t>(word >> shift));
}

/// With one to four zeros after it.
void put_osc_string(std::string_view text, Bytes& bytes) {
  for (const char letter : text) bytes.push_back(static_cast<std::uint8_t>(letter));
  bytes.resize(bytes.size() + 4 - text.size() % 4);
}

class OscMessage {
 public:
  explicit OscMessage(std::string_view address) : address_(address) {}

  OscMessage& add(int value) {
    tags_ += 'i';
    put_osc_word(static_cast<std::uint32_t>(value), arguments_);
    return *this;
  }
  OscMessage& add(float value) {
    tags_ += 'f';
    put_osc_word(std::bit_cast<std::uint32_t>(value), arguments_);
    return *this;
  }
  OscMessage& add(std::string_view text) {
    tags_ += 's';
    put_osc_string(text, arguments_);
    return *this;
  }

  /// Appends it to the last bundle, or to a new one if that has no room.
  void put_in(std::vector<Bytes>& bundles) const {
    Bytes message;
    put_osc_string(address_, message);
    put_osc_string(tags_, message);
    message.insert(message.end(), arguments_.begin(), arguments_.end());
    if (bundles.empty() || bundles.back().size() + 4 + message.size() > kLargestVmcBundle) {
      put_osc_string("#bundle", bundles.emplace_back());
      for (const std::uint32_t at_once : {0U, 1U}) put_osc_word(at_once, bundles.back());
    }
    put_osc_word(static_cast<std::uint32_t>(message.size()), bundles.back());
    bundles.back().insert(bundles.back().end(), message.begin(), message.end());
  }

 private:
  std::string_view address_;
  std::string tags_ = ",";
  Bytes arguments_;
};

/// Unity's x is the avatar's right, where ours is its left. That mirror reverses turns about y
/// and z.
OscMessage unity_transform(std::string_view address, std::string_view name, const Vec3& position,
                           const Eigen::Vector4f& turn) {
  OscMessage message(address);
  message.add(name).add(-position.x()).add(position.y()).add(position.z());
  return message.add(turn.x()).add(-turn.y()).add(-turn.z()).add(turn.w());
}

}  // namespace

std::vector<Bytes> vmc_bundles(const BlendFrame& frame) {
  constexpr int kLoaded = 1;
  constexpr int kCalibrated = 3;
  constexpr int kNormalMode = 0;
  constexpr std::string_view kBone = "/VMC/Ext/Bone/Pos";
  const Pose& pose = frame.pose;
  std::vector<Bytes> bundles;
  OscMessage status("/VMC/Ext/OK");
  status.add(kLoaded).add(kCalibrated).add(kNormalMode).add(frame.face_present ? 1 : 0);
  status.put_in(bundles);
  OscMessage("/VMC/Ext/T").add(static_cast<float>(frame.seconds)).put_in(bundles);
  unity_transform("/VMC/Ext/Root/Pos", "root", pose.translation() / 100, {0, 0, 0, 1})
      .put_in(bundles);
  unity_transform(kBone, "Head", kHeadAboveNeck, head_quaternion(pose)).put_in(bundles);
  for (const Side side : kSides) {
    unity_transform(kBone, side == kLeft ? "LeftEye" : "RightEye",
                    kLeftEyeInHead.cwiseProduct(Vec3(outwards(side), 1, 1)),
                    eye_quaternion(pose, side))
        .put_in(bundles);
  }
  for (const auto& [name, weight] : frame.shapes) {
    // Avatars made for "perfect sync" have ARKit's names with a capital.
    std::string clip(name);
    if (clip[0] >= 'a') clip[0] = static_cast<char>(clip[0] - 'a' + 'A');
    OscMessage("/VMC/Ext/Blend/Val").add(clip).add(weight).put_in(bundles);
  }
  OscMessage("/VMC/Ext/Blend/Apply").put_in(bundles);
  return bundles;
}

}  // namespace snhc
