#include "codec/stock_faces.h"

#include <initializer_list>
#include <utility>

#include "codec/fap_estimation.h"

namespace snhc {
namespace {

struct Mouth {
  int jaw;
  int upper_lip;  ///< raised
  int lower_lip;  ///< dropped
  int stretch;
  int corners;  ///< raised
  int pout;
};

constexpr int kTongueUp = fap("raise_tongue_tip");
constexpr int kTongueOut = fap("thrust_tongue_tip");
constexpr int kUpperLidDown = fap("close_t_l_eyelid");
constexpr int kLowerLidUp = fap("close_b_l_eyelid");
constexpr int kInnerBrow = fap("raise_l_i_eyebrow");
constexpr int kMiddleBrow = fap("raise_l_m_eyebrow");
constexpr int kOuterBrow = fap("raise_l_o_eyebrow");
constexpr int kFrown = fap("squeeze_l_eyebrow");
constexpr int kCheek = fap("lift_l_cheek");

/// `more` names the left side only.
FapValues face(const Mouth& mouth, std::initializer_list<std::pair<int, int>> more = {}) {
  FapFrame frame;
  frame.set(fap("open_jaw"), mouth.jaw);
  frame.set(fap("lower_t_midlip"), -mouth.upper_lip);
  frame.set(fap("raise_b_midlip"), -mouth.lower_lip);
  frame.set(fap("stretch_l_cornerlip"), mouth.stretch);
  frame.set(fap("raise_l_cornerlip"), mouth.corners);
  frame.set(fap("push_t_lip"), mouth.pout);
  frame.set(fap("push_b_lip"), mouth.pout);
  for (const auto& [number, value] : more) frame.set(number, value);
  estimate_unsent(frame);
  return frame.values;
}

/// Opens the lips further between their middles and corners, from a lens to a ring.
FapValues rounded(FapValues values, int opening) {
  for (const int left : {fap("lower_t_lip_lm"), fap("raise_b_lip_lm"), fap("lower_t_lip_lm_o"),
                         fap("raise_b_lip_lm_o")}) {
    values[left] -= opening;
    values[left + 1] -= opening;
  }
  return values;
}

FapValues with_outer_lips(FapValues values, int upper_thinning, int lower_thinning) {
  for (const int number :
       {fap("lower_t_midlip_o"), fap("lower_t_lip_lm_o"), fap("lower_t_lip_rm_o")}) {
    values[number] += upper_thinning;
  }
  for (const int number :
       {fap("raise_b_midlip_o"), fap("raise_b_lip_lm_o"), fap("raise_b_lip_rm_o")}) {
    values[number] += lower_thinning;
  }
  return values;
}

}  // namespace

const std::array<FapValues, kVisemeCount>& stock_visemes() {
  static const std::array<FapValues, kVisemeCount> visemes{
      FapValues{},
      with_outer_lips(face({30, 0, 0, 10, 0, -30}), 110, 130),                              // p b m
      with_outer_lips(face({70, 130, 70, 25, 0, 0}, {{fap("push_b_lip"), -190}}), 0, 150),  // f v
      face({300, 100, 400, 10, -90, 0}, {{kTongueUp, 225}, {kTongueOut, 230}}),             // T D
      face({140, 90, 210, 30, -30, 0}, {{kTongueUp, 200}}),                                 // t d
      face({260, 70, 310, 20, -70, 0}, {{fap("raise_tongue"), 230}}),                       // k g
      with_outer_lips(face({50, 170, 240, -90, -30, 200}), -40, -40),               // tS dZ S
      face({20, 110, 190, 65, 0, 0}),                                               // s z
      face({250, 70, 300, 0, -70, 0}, {{kTongueUp, 340}}),                          // n l
      face({150, 70, 200, -110, -50, 130}, {{kTongueUp, 140}, {kTongueOut, -90}}),  // r
      face({640, 110, 700, -20, -210, 0}),                                          // A:
      face({370, 110, 430, 55, -80, 0}),                                            // e
      face({190, 110, 270, 90, 0, 0}),                                              // I
      rounded(face({540, 50, 570, -160, -260, 170}), 50),                           // Q
      rounded(face({330, -50, 340, -235, -195, 330}), 45),                          // U
  };
  return visemes;
}

const std::array<FapValues, kExpressionCount>& stock_expressions() {
  static const std::array<FapValues, kExpressionCount> expressions{
      FapValues{},
      // joy
      face({150, 190, 270, 150, 330, -30}, {{kCheek, 110}, {kLowerLidUp, 200}, {kMiddleBrow, 20}}),
      // sadness
      face({0, 30, -30, 10, -280, 30}, {{kInnerBrow, 170},
                                        {kMiddleBrow, -10},
                                        {kOuterBrow, -70},
                                        {kFrown, 30},
                                        {kUpperLidDown, 300},
                                        {fap("pitch_l_eyeball"), 12000},
                                        {fap("depress_chin"), 100}}),
      // anger
      face({0, 170, 200, 40, -110, 50}, {{kInnerBrow, -160},
                                         {kMiddleBrow, -70},
                                         {kOuterBrow, 50},
                                         {kFrown, 70},
                                         {kUpperLidDown, -100},
                                         {kLowerLidUp, 200},
                                         {fap("stretch_l_nose"), 30}}),
      // fear
      face({380, 90, 500, 120, -330, 0}, {{kInnerBrow, 220},
                                          {kMiddleBrow, 80},
                                          {kOuterBrow, 20},
                                          {kFrown, 55},
                                          {kUpperLidDown, -330},
                                          {kLowerLidUp, 60}}),
      // disgust, which curls one side of the lip more
      face({30, 230, 30, -20, -150, 40}, {{fap("lower_t_lip_lm"), -300},
                                          {fap("lower_t_lip_rm"), -130},
                                          {kCheek, 90},
                                          {fap("raise_nose"), 60},
                                          {kInnerBrow, -70},
                                          {kLowerLidUp, 250},
                                          {kUpperLidDown, 130}}),
      // surprise
      face({720, 70, 730, -90, -290, 40}, {{kInnerBrow, 200},
                                           {kMiddleBrow, 240},
                                           {kOuterBrow, 170},
                                           {kUpperLidDown, -350},
                                           {kLowerLidUp, -80}}),
  };
  return expressions;
}

}  // namespace snhc
