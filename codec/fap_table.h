#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace snhc {

constexpr int kFapCount = 68;
constexpr int kFapGroupCount = 10;
/// FAPs 1 and 2 (viseme and expression) have fields; each later FAP is one number.
constexpr int kFirstLowLevelFap = 3;
constexpr int kLowLevelFapCount = kFapCount - kFirstLowLevelFap + 1;

/// A FAP's unit: 1/1024 of a distance on the neutral face, or an angle.
enum class Fapu : std::uint8_t {
  none,
  irisd,  ///< iris diameter, which is the eye's opening
  es,     ///< eye separation
  ens,    ///< eyes to nose
  mns,    ///< mouth to nose
  mw,     ///< mouth width
  au,     ///< kAngleUnit
};
constexpr float kFapuPerDistance = 1024;
constexpr float kAngleUnit = 1e-5F;  ///< radians

/// Where a positive value takes the feature point. Left and right are the subject's.
enum class Motion : std::uint8_t { none, up, down, left, right, forward, grow, curl_up };

/// A feature point by its MPEG-4 number: {2, 10} is 2.10.
struct FeaturePoint {
  std::uint8_t group = 0;
  std::uint8_t index = 0;

  bool operator==(const FeaturePoint&) const = default;
};

struct FapSpec {
  int number;
  std::string_view name;
  int group;
  FeaturePoint point;
  Fapu unit;
  Motion positive;
  bool one_way;         ///< the standard allows no negative value, though real files hold some
  int step;             ///< the quantiser's step at quant 1 (QP)
  int intra_limit;      ///< default range of a coded value, in steps
  int predicted_limit;  ///< default range of a coded difference, in steps
};

/// After table 7 of Tekalp and Ostermann, "Face and 2-D Mesh Animation in MPEG-4".
constexpr std::array<FapSpec, kFapCount> kFaps{{
    {1, "viseme", 1, {}, Fapu::none, Motion::none, false, 1, 0, 0},
    {2, "expression", 1, {}, Fapu::none, Motion::none, false, 1, 0, 0},
    {3, "open_jaw", 2, {2, 1}, Fapu::mns, Motion::down, true, 4, 1080, 360},
    {4, "lower_t_midlip", 2, {2, 2}, Fapu::mns, Motion::down, false, 2, 600, 180},
    {5, "raise_b_midlip", 2, {2, 3}, Fapu::mns, Motion::up, false, 2, 1860, 600},
    {6, "stretch_l_cornerlip", 2, {2, 4}, Fapu::mw, Motion::left, false, 2, 600, 180},
    {7, "stretch_r_cornerlip", 2, {2, 5}, Fapu::mw, Motion::right, false, 2, 600, 180},
    {8, "lower_t_lip_lm", 2, {2, 6}, Fapu::mns, Motion::down, false, 2, 600, 180},
    {9, "lower_t_lip_rm", 2, {2, 7}, Fapu::mns, Motion::down, false, 2, 600, 180},
    {10, "raise_b_lip_lm", 2, {2, 8}, Fapu::mns, Motion::up, false, 2, 1860, 600},
    {11, "raise_b_lip_rm", 2, {2, 9}, Fapu::mns, Motion::up, false, 2, 1860, 600},
    {12, "raise_l_cornerlip", 2, {2, 4}, Fapu::mns, Motion::up, false, 2, 600, 180},
    {13, "raise_r_cornerlip", 2, {2, 5}, Fapu::mns, Motion::up, false, 2, 600, 180},
    {14, "thrust_jaw", 2, {2, 1}, Fapu::mns, Motion::forward, true, 1, 600, 180},
    {15, "shift_jaw", 2, {2, 1}, Fapu::mw, Motion::right, false, 1, 1080, 360},
    {16, "push_b_lip", 2, {2, 3}, Fapu::mns, Motion::forward, false, 1, 1080, 360},
    {17, "push_t_lip", 2, {2, 2}, Fapu::mns, Motion::forward, false, 1, 1080, 360},
    {18, "depress_chin", 2, {2, 10}, Fapu::mns, Motion::up, false, 1, 420, 180},
    {19, "close_t_l_eyelid", 3, {3, 1}, Fapu::irisd, Motion::down, false, 1, 1080, 600},
    {20, "close_t_r_eyelid", 3, {3, 2}, Fapu::irisd, Motion::down, false, 1, 1080, 600},
    {21, "close_b_l_eyelid", 3, {3, 3}, Fapu::irisd, Motion::up, false, 1, 600, 240},
    {22, "close_b_r_eyelid", 3, {3, 4}, Fapu::irisd, Motion::up, false, 1, 600, 240},
    {23, "yaw_l_eyeball", 3, {3, 5}, Fapu::au, Motion::left, false, 128, 1200, 420},
    {24, "yaw_r_eyeball", 3, {3, 6}, Fapu::au, Motion::left, false, 128, 1200, 420},
    {25, "pitch_l_eyeball", 3, {3, 5}, Fapu::au, Motion::down, false, 128, 900, 300},
    {26, "pitch_r_eyeball", 3, {3, 6}, Fapu::au, Motion::down, false, 128, 900, 300},
    {27, "thrust_l_eyeball", 3, {3, 5}, Fapu::es, Motion::forward, false, 1, 600, 180},
    {28, "thrust_r_eyeball", 3, {3, 6}, Fapu::es, Motion::forward, false, 1, 600, 180},
    {29, "dilate_l_pupil", 3, {3, 5}, Fapu::irisd, Motion::grow, false, 1, 420, 120},
    {30, "dilate_r_pupil", 3, {3, 6}, Fapu::irisd, Motion::grow, false, 1, 420, 120},
    {31, "raise_l_i_eyebrow", 4, {4, 1}, Fapu::ens, Motion::up, false, 2, 900, 360},
    {32, "raise_r_i_eyebrow", 4, {4, 2}, Fapu::ens, Motion::up, false, 2, 900, 360},
    {33, "raise_l_m_eyebrow", 4, {4, 3}, Fapu::ens, Motion::up, false, 2, 900, 360},
    {34, "raise_r_m_eyebrow", 4, {4, 4}, Fapu::ens, Motion::up, false, 2, 900, 360},
    {35, "raise_l_o_eyebrow", 4, {4, 5}, Fapu::ens, Motion::up, false, 2, 900, 360},
    {36, "raise_r_o_eyebrow", 4, {4, 6}, Fapu::ens, Motion::up, false, 2, 900, 360},
    {37, "squeeze_l_eyebrow", 4, {4, 1}, Fapu::es, Motion::right, false, 1, 900, 300},
    {38, "squeeze_r_eyebrow", 4, {4, 2}, Fapu::es, Motion::left, false, 1, 900, 300},
    {39, "puff_l_cheek", 5, {5, 1}, Fapu::es, Motion::left, false, 2, 900, 300},
    {40, "puff_r_cheek", 5, {5, 2}, Fapu::es, Motion::right, false, 2, 900, 300},
    {41, "lift_l_cheek", 5, {5, 3}, Fapu::ens, Motion::up, true, 2, 600, 180},
    {42, "lift_r_cheek", 5, {5, 4}, Fapu::ens, Motion::up, true, 2, 600, 180},
    {43, "shift_tongue_tip", 6, {6, 1}, Fapu::mw, Motion::right, false, 1, 1080, 420},
    {44, "raise_tongue_tip", 6, {6, 1}, Fapu::mns, Motion::up, false, 1, 1080, 420},
    {45, "thrust_tongue_tip", 6, {6, 1}, Fapu::mw, Motion::forward, false, 1, 1080, 420},
    {46, "raise_tongue", 6, {6, 2}, Fapu::mns, Motion::up, false, 1, 1080, 420},
    {47, "tongue_roll", 6, {6, 3}, Fapu::au, Motion::curl_up, true, 512, 300, 60},
    {48, "head_pitch", 7, {7, 1}, Fapu::au, Motion::down, false, 170, 1860, 600},
    {49, "head_yaw", 7, {7, 1}, Fapu::au, Motion::left, false, 170, 1860, 600},
    {50, "head_roll", 7, {7, 1}, Fapu::au, Motion::right, false, 170, 1860, 600},
    {51, "lower_t_midlip_o", 8, {8, 1}, Fapu::mns, Motion::down, false, 2, 600, 180},
    {52, "raise_b_midlip_o", 8, {8, 2}, Fapu::mns, Motion::up, false, 2, 1860, 600},
    {53, "stretch_l_cornerlip_o", 8, {8, 3}, Fapu::mw, Motion::left, false, 2, 600, 180},
    {54, "stretch_r_cornerlip_o", 8, {8, 4}, Fapu::mw, Motion::right, false, 2, 600, 180},
    {55, "lower_t_lip_lm_o", 8, {8, 5}, Fapu::mns, Motion::down, false, 2, 600, 180},
    {56, "lower_t_lip_rm_o", 8, {8, 6}, Fapu::mns, Motion::down, false, 2, 600, 180},
    {57, "raise_b_lip_lm_o", 8, {8, 7}, Fapu::mns, Motion::up, false, 2, 1860, 600},
    {58, "raise_b_lip_rm_o", 8, {8, 8}, Fapu::mns, Motion::up, false, 2, 1860, 600},
    {59, "raise_l_cornerlip_o", 8, {8, 3}, Fapu::mns, Motion::up, false, 2, 600, 180},
    {60, "raise_r_cornerlip_o", 8, {8, 4}, Fapu::mns, Motion::up, false, 2, 600, 180},
    {61, "stretch_l_nose", 9, {9, 1}, Fapu::ens, Motion::left, false, 1, 540, 120},
    {62, "stretch_r_nose", 9, {9, 2}, Fapu::ens, Motion::right, false, 1, 540, 120},
    {63, "raise_nose", 9, {9, 3}, Fapu::ens, Motion::up, false, 1, 680, 180},
    {64, "bend_nose", 9, {9, 3}, Fapu::ens, Motion::right, false, 1, 900, 180},
    {65, "raise_l_ear", 10, {10, 1}, Fapu::ens, Motion::up, false, 1, 900, 240},
    {66, "raise_r_ear", 10, {10, 2}, Fapu::ens, Motion::up, false, 1, 900, 240},
    {67, "pull_l_ear", 10, {10, 3}, Fapu::ens, Motion::left, false, 1, 900, 300},
    {68, "pull_r_ear", 10, {10, 4}, Fapu::ens, Motion::right, false, 1, 900, 300},
}};

/// `number` is 1 to 68.
constexpr const FapSpec& fap_spec(int number) { return kFaps[number - 1]; }

/// The number of the FAP with this name, or 0.
constexpr int find_fap(std::string_view name) {
  for (const FapSpec& spec : kFaps) {
    if (spec.name == name) return spec.number;
  }
  return 0;
}

/// Lets code name a FAP; a misspelt name does not compile.
consteval int fap(std::string_view name) { return kFaps.at(find_fap(name) - 1).number; }

}  // namespace snhc
