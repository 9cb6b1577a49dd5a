#include "face/builtin_look.h"

#include <cmath>

namespace snhc::builtin {
namespace {

/// Across the forehead, down to a sideburn, over the ear and down to the nape.
std::vector<Vec2> hairline(float sideburn) {
  return {{0, 8.4F},      {28, 8.3F}, {47, 7.2F},  {60, 4.6F}, {72, 2.8F}, {77, sideburn},
          {84, sideburn}, {89, 2.6F}, {104, 2.6F}, {120, -1},  {140, -4},  {180, -4.8F}};
}

BuiltinLook neutral_look() {
  return {.jaw_width = 0.91F,
          .chin_length = -0.4F,
          .nose_size = 0.88F,
          .eye_size = 1.1F,
          .lip_height = 1,
          .neck_radius = 4.65F,
          .shoulder_width = 19,
          .brow_height = 0.56F,
          .brow_arch = 0.38F,
          .lash_length = 0.17F,
          .beard_shadow = 0,
          .lips = rgb(210, 128, 118),
          .iris = rgb(84, 128, 138),
          .shirt = rgb(44, 92, 104),
          .hair = {.colour = rgb(104, 68, 44),
                   .hairline = hairline(0.9F),
                   .tips = {{-180, -4},
                            {-140, -3.2F},
                            {-120, -0.2F},
                            {-104, 3},
                            {-88, 3},
                            {-78, 1.9F},
                            {-62, 3.9F},
                            {-40, 5.7F},
                            {-10, 6.7F},
                            {14, 7.7F},
                            {26, 8.4F},
                            {44, 6.9F},
                            {62, 4.2F},
                            {78, 1.9F},
                            {88, 3},
                            {104, 3},
                            {120, -0.2F},
                            {140, -3.2F},
                            {180, -4}},
                   .parting = 3.2F,
                   .thickness = 1.2F,
                   .side_thickness = 0.85F,
                   .quiff = 0.35F,
                   .ragged = 1.1F,
                   .hangs = false}};
}

BuiltinLook female_look() {
  return {.jaw_width = 0.86F,
          .chin_length = -0.65F,
          .nose_size = 0.78F,
          .eye_size = 1.14F,
          .lip_height = 1.12F,
          .neck_radius = 4.15F,
          .shoulder_width = 17.5F,
          .brow_height = 0.42F,
          .brow_arch = 0.52F,
          .lash_length = 0.28F,
          .beard_shadow = 0,
          .lips = rgb(208, 110, 110),
          .iris = rgb(96, 128, 84),
          .shirt = rgb(150, 62, 72),
          .hair = {.colour = rgb(112, 60, 38),
                   .hairline = hairline(1.5F),
                   .tips = {{-180, -7},
                            {-110, -7.8F},
                            {-82, -7.6F},
                            {-70, -1},
                            {-58, 3.4F},
                            {-36, 5.8F},
                            {-8, 7.2F},
                            {18, 8.5F},
                            {40, 6.6F},
                            {58, 3.6F},
                            {70, -1},
                            {82, -7.6F},
                            {110, -7.8F},
                            {180, -7}},
                   .parting = 2.4F,
                   .thickness = 1.2F,
                   .side_thickness = 1.6F,
                   .quiff = 0.2F,
                   .ragged = 0.4F,
                   .hangs = true}};
}

BuiltinLook male_look() {
  return {.jaw_width = 0.98F,
          .chin_length = 0,
          .nose_size = 0.97F,
          .eye_size = 1.03F,
          .lip_height = 0.9F,
          .neck_radius = 5.25F,
          .shoulder_width = 21,
          .brow_height = 0.72F,
          .brow_arch = 0.24F,
          .lash_length = 0.11F,
          .beard_shadow = 0.2F,
          .lips = rgb(200, 126, 114),
          .iris = rgb(124, 84, 48),
          .shirt = rgb(52, 64, 98),
          .hair = {.colour = rgb(66, 48, 38),
                   .hairline = hairline(-0.2F),
                   .tips = {{-180, -3},
                            {-140, -2.2F},
                            {-120, 0.8F},
                            {-104, 3.5F},
                            {-76, 3.5F},
                            {-60, 5.3F},
                            {-46, 7.4F},
                            {-26, 8.1F},
                            {0, 8.1F},
                            {28, 8.5F},
                            {46, 7.6F},
                            {60, 5.3F},
                            {76, 3.5F},
                            {104, 3.5F},
                            {120, 0.8F},
                            {140, -2.2F},
                            {180, -3}},
                   .parting = 3.8F,
                   .thickness = 1.1F,
                   .side_thickness = 0.45F,
                   .quiff = 1.1F,
                   .ragged = 0.45F,
                   .hangs = false}};
}

}  // namespace

float bearing_of(const Vec3& position) {
  return std::atan2(position.x(), position.z() - kCrownCentre.z()) * 180 / kPi;
}

BuiltinLook look_of(Gender gender) {
  if (gender == Gender::neutral) return neutral_look();
  return gender == Gender::female ? female_look() : male_look();
}

}  // namespace snhc::builtin
