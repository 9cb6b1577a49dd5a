// What the files in data/ were made from. It must never change.
#pragma once

#include "face/head.h"
#include "tests/codec/made_up_track.h"
#include "tests/mesh2d/made_mesh.h"

namespace snhc::test {

constexpr int kFrozenFrames = 40;

/// The right side of the face follows the left, so that a FIT table has something to derive.
inline std::vector<FaceFrame> frozen_face_frames() {
  std::vector<FaceFrame> frames = talking_frames(kFrozenFrames);
  for (int index = 0; FaceFrame & frame : frames) {
    FapFrame& faps = frame.faps;
    faps = {.sent = 0b110,
            .released = {},
            .viseme = {1, 2, static_cast<std::uint8_t>(index++)},
            .expression = {1, 40, 3, 10}};
    const int cause = frame.scene[0] / 3;
    faps.set(fap("open_jaw"), 300 + cause);
    faps.set(fap("stretch_l_cornerlip"), cause / 2 + frame.scene[1]);
    faps.set(fap("stretch_r_cornerlip"), cause / 2 + frame.scene[1]);
    faps.set(fap("lower_t_midlip"), -cause / 3);
    faps.set(fap("raise_b_midlip"), -cause);
    faps.set(fap("head_yaw"), 40 * frame.scene[1]);
  }
  return frames;
}

inline std::uint8_t frozen_texel(int x, int y) { return static_cast<std::uint8_t>(40 + x + y); }

/// On half pixels, which both syntaxes hold exactly. The object is lost in the last frame.
inline std::vector<MeshFrame> frozen_mesh_frames(const std::shared_ptr<const Topology>& topology) {
  std::vector<MeshFrame> frames(5, {topology->origins, {}, {}, {}});
  for (int n = 0; n < 5; ++n) {
    for (int node = 0; Point & at : frames[n].nodes)
      at = at + Point{static_cast<float>(n * n), static_cast<float>(n * (node++ % 3))} * 0.5F;
  }
  KeyTexture texture{{8, 4, 84, 68}, Picture(84, 68)};
  for (int y = 0; y < 68; ++y) {
    for (int x = 0; x < 84; ++x) texture.picture.y.at(x, y) = frozen_texel(x, y);
  }
  frames[0].topology = topology;
  frames[0].texture = std::make_shared<const KeyTexture>(std::move(texture));
  frames[2].hidden.resize(topology->triangles.size());
  frames[2].hidden[1] = 1;
  frames[4].nodes.clear();
  return frames;
}

/// A frame with every chunk that a FAP buffer can have.
inline FaceFrame frozen_buffer_frame() {
  FaceFrame frame = frozen_face_frames()[7];
  frame.faps.released.set(20);
  frame.face_present = false;
  frame.head = made_up_head(5);
  frame.retouch = {true, {1, 2, 3}};
  frame.sensitivity = {{0, 1}, {2, 1, 1, 2}};
  frame.confidence = 0.5F;
  frame.intensities = {0.25F, -1};
  return frame;
}

/// Four vertices with each kind of table.
inline Head frozen_glb_head() {
  Head head;
  for (const Vec3& at : {Vec3(0, 0, 1), Vec3(3, 0, 2), Vec3(0, 4, 5), Vec3(3, 4, 0)})
    head.add_vertex(at, Part::skin);
  head.triangles = {{0, 1, 2}, {2, 1, 3}};
  head.texture = Texture(Plane<Texel>(2, 2, 0xFF808080), 1);
  head.fapus = {1, 2, 3, 4, 5};
  head.set_feature(feature("nose_tip"), 2);
  head.rig.shifts[fap("open_jaw")] = {{1, {0, -1, 0}}};
  head.rig.morphs = {{{{fap("open_jaw"), 2}}, -0.5F, 0, 1, {{3, {1, 0, 0}}}}};
  head.rig.turns = {{fap("pitch_l_eyeball"), {1, 1, 1}, {1, 0, 0}, 1, {1, 0.5F}}};
  return head;
}

}  // namespace snhc::test
