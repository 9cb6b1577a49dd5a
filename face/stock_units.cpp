#include "face/stock_units.h"

#include "face/unit_text.h"

namespace snhc {
namespace {

/// Tao and Huang name their sets' sizes and uses, but give no shapes. These are ours.
constexpr std::string_view kMouthUnits = R"(
unit upper_lip_raise
  fap lower_t_midlip -400
unit lower_lip_drop
  fap raise_b_midlip -1000 open_jaw 700
unit left_corner_stretch
  fap stretch_l_cornerlip 200 stretch_r_cornerlip 0
unit right_corner_stretch
  fap stretch_r_cornerlip 200 stretch_l_cornerlip 0
unit left_corner_raise
  fap raise_l_cornerlip 400 raise_r_cornerlip 0
unit right_corner_raise
  fap raise_r_cornerlip 400 raise_l_cornerlip 0
)";

constexpr std::string_view kBasic = R"(
include mouth
unit left_brow_raise
  fap raise_l_i_eyebrow 200 raise_l_m_eyebrow 200 raise_l_o_eyebrow 150
  fap raise_r_i_eyebrow 0 raise_r_m_eyebrow 0 raise_r_o_eyebrow 0
unit right_brow_raise
  fap raise_r_i_eyebrow 200 raise_r_m_eyebrow 200 raise_r_o_eyebrow 150
  fap raise_l_i_eyebrow 0 raise_l_m_eyebrow 0 raise_l_o_eyebrow 0
unit left_cheek_lift
  fap lift_l_cheek 120 lift_r_cheek 0
unit right_cheek_lift
  fap lift_r_cheek 120 lift_l_cheek 0
unit left_blink
  fap close_t_l_eyelid 1024 close_t_r_eyelid 0
unit right_blink
  fap close_t_r_eyelid 1024 close_t_l_eyelid 0
)";

constexpr std::string_view kActions = R"(
include basic
unit jaw_drop
  fap open_jaw 500
unit jaw_shift
  fap shift_jaw 150
unit jaw_thrust
  fap thrust_jaw 250
unit chin_raise
  fap depress_chin 250
unit lips_push
  fap push_t_lip 300 push_b_lip 300
unit upper_lip_thin
  fap lower_t_midlip_o 200 lower_t_midlip 0
unit lower_lip_thin
  fap raise_b_midlip_o 200 raise_b_midlip 0
unit upper_lip_skew
  fap lower_t_lip_lm -150 lower_t_lip_rm 150 lower_t_midlip 0
unit lower_lip_skew
  fap raise_b_lip_lm 150 raise_b_lip_rm -150 raise_b_midlip 0
unit inner_brows_raise
  fap raise_l_i_eyebrow 150 raise_l_m_eyebrow 50 raise_l_o_eyebrow 0
unit brows_squeeze
  fap squeeze_l_eyebrow 80
unit lower_lids_raise
  fap close_b_l_eyelid 400
unit cheeks_puff
  fap puff_l_cheek 100
unit nose_raise
  fap raise_nose 80
unit nose_bend
  fap bend_nose 80
unit nostrils_flare
  fap stretch_l_nose 50
unit gaze_left -1.2 1.2
  fap yaw_l_eyeball 50000
unit gaze_down -1.2 1.2
  fap pitch_l_eyeball 40000
)";

/// With MPEG-4's 14, these make the paper's count of 23.
constexpr std::string_view kMoreVisemes = R"(
unit viseme_w 0 1
  fap open_jaw 90 lower_t_midlip -40 raise_b_midlip -110 stretch_l_cornerlip -290 push_t_lip 400 push_b_lip 400
unit viseme_y 0 1
  fap open_jaw 110 lower_t_midlip -140 raise_b_midlip -220 stretch_l_cornerlip 30 raise_tongue 300
unit viseme_h 0 1
  fap open_jaw 330 lower_t_midlip -30 raise_b_midlip -340 raise_l_cornerlip -110
unit viseme_beet 0 1
  fap open_jaw 100 lower_t_midlip -150 raise_b_midlip -240 stretch_l_cornerlip 150 raise_l_cornerlip 70
unit viseme_bat 0 1
  fap open_jaw 560 lower_t_midlip -160 raise_b_midlip -640 stretch_l_cornerlip 90 raise_l_cornerlip -100
unit viseme_but 0 1
  fap open_jaw 440 lower_t_midlip -60 raise_b_midlip -450 stretch_l_cornerlip -10 raise_l_cornerlip -150
unit viseme_bird 0 1
  fap open_jaw 250 lower_t_midlip -130 raise_b_midlip -300 stretch_l_cornerlip -70 push_t_lip 160 push_b_lip 160
unit viseme_or 0 1
  fap open_jaw 400 lower_t_midlip -70 raise_b_midlip -370 stretch_l_cornerlip -230 push_t_lip 270 push_b_lip 270
unit viseme_about 0 1
  fap open_jaw 200 lower_t_midlip -20 raise_b_midlip -210 raise_l_cornerlip -60
)";

UnitSet parsed(std::string_view text) { return parse_units(Bytes(text.begin(), text.end())); }

/// `shapes` starts with the neutral face, which is no unit.
template <std::size_t Count>
UnitSet units_of(const std::array<FapValues, Count>& shapes, const std::string& prefix,
                 const std::array<const char*, Count - 1>& names) {
  UnitSet units;
  for (std::size_t index = 1; index < Count; ++index)
    units.push_back({prefix + names[index - 1], 0, 1, shapes[index]});
  return units;
}

UnitSet visemes() {
  UnitSet units =
      units_of(stock_visemes(), "viseme_",
               {"p", "f", "th", "t", "k", "ch", "s", "n", "r", "car", "bed", "tip", "top", "book"});
  for (DeformationUnit& unit : parsed(kMoreVisemes)) units.push_back(std::move(unit));
  return units;
}

}  // namespace

std::optional<UnitSet> stock_units(std::string_view name) {
  if (name == "mouth") return parsed(kMouthUnits);
  if (name == "basic") return parsed(kBasic);
  if (name == "actions") return parsed(kActions);
  if (name == "visemes") return visemes();
  if (name != "expressions") return std::nullopt;
  return units_of(stock_expressions(), "",
                  {"joy", "sadness", "anger", "fear", "disgust", "surprise"});
}

}  // namespace snhc
