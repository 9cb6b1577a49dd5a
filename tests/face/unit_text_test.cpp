#include "face/unit_text.h"

#include <gtest/gtest.h>

#include "codec/error.h"
#include "face/feature_points.h"

namespace snhc {
namespace {

UnitSet parsed(const std::string& text) { return parse_units(Bytes(text.begin(), text.end())); }

std::string fault_of(const auto& read) {
  try {
    read();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

TEST(UnitText, ReadsEachKindOfLineHoweverItIsSaved) {
  const UnitSet units = parsed(
      "\xEF\xBB\xBF# mine\r\nUNIT Grin 0 1,5 # wide\r\n\tFap raise_l_cornerlip 400 3 +20\r\n\r\n"
      " point 8.10 1 2.5 -3\r\n control 5 -2 0 9 0\r\ninclude mouth");
  ASSERT_EQ(units.size(), 7U);
  const DeformationUnit& grin = units[0];
  EXPECT_EQ(grin.name, "Grin");
  EXPECT_EQ(grin.least, 0);
  EXPECT_EQ(grin.most, 1.5F);
  EXPECT_EQ(grin.faps[fap("open_jaw")], 20);
  EXPECT_EQ(grin.faps[fap("raise_r_cornerlip_o")], 400);
  EXPECT_EQ(grin.faps[fap("raise_b_lip_lm")], 100);
  EXPECT_EQ(grin.points.at(0).point, feature("left_cupids_bow"));
  EXPECT_EQ(grin.points.at(0).shift, (UnitShift{1, 2.5F, -3}));
  EXPECT_EQ(grin.controls.at(0).index, control_index(4, -2));
  EXPECT_EQ(units[1].name, "upper_lip_raise");
}

TEST(UnitText, HasThePapersSets) {
  EXPECT_EQ(load_units("mouth").size(), 6U);
  EXPECT_EQ(load_units("basic").size(), 12U);
  EXPECT_EQ(load_units("actions").size(), 30U);
  EXPECT_EQ(load_units("visemes").size(), 23U);
  EXPECT_EQ(load_units("expressions").size(), 6U);
}

TEST(UnitText, NamesTheLineAndTheCauseOfAFault) {
  const std::vector<std::array<std::string, 2>> cases{
      {"# none", "the file has no units"},
      {"fap 3 1", "line 1: a fap line needs a unit line"},
      {"unit a\nsmile", "line 2: \"smile\" is not unit"},
      {"unit a\nfap 3 0\nunit b", "line 1: the unit \"a\" moves nothing"},
      {"unit a,b", "line 1: the name"},
      {"unit a 1", "line 1: write unit NAME"},
      {"unit a 1 1", "line 1: the least intensity"},
      {"unit a\nfap 3 1\nunit a", "line 3: there are two units"},
      {"unit a\nfap open_jaws 1", "line 2: \"open_jaws\" names no low-level FAP"},
      {"unit a\nfap viseme 1", "line 2: \"viseme\" names no low-level FAP"},
      {"unit a\nfap head_yaw 1", "line 2: head_yaw turns the whole head"},
      {"unit a\nfap 3", "line 2: write fap"},
      {"unit a\nfap 3 0.5", "line 2: \"0.5\" is not a whole number"},
      {"unit a\nfap 3 5000", "line 2: \"5000\" is outside"},
      {"unit a\nfap 3 nan", "line 2: "},
      {"unit a\nfap 3 1 open_jaw 2", "line 2: the unit has open_jaw twice"},
      {"unit a\npoint chin 1 2 3", "line 2: \"chin\" names no feature point"},
      {"unit a\npoint tongue_tip 1 2 3", "line 2: tongue_tip is not on the skin"},
      {"unit a\ncontrol 0 0 1 2 3", "line 2: rows 1 to 19"},
      {"unit a\ncontrol 3 6 1 2 3", "line 2: rows 1 to 19"},
      {"unit a\ncontrol 4 0 1 2 3\ncontrol 5 0 1 2 3", "line 3: the unit moves this control"},
      {"include all", "line 1: include takes one of"},
      {"include actions\ninclude visemes\ninclude expressions\n"
       "unit a\nfap 3 1\nunit b\nfap 3 1\nunit c\nfap 3 1\nunit d\nfap 3 1\nunit e\nfap 3 1\nunit "
       "f",
       "line 14: there may be at most 64"}};
  for (const std::array<std::string, 2>& entry : cases) {
    const std::string fault = fault_of([&] { parsed(entry[0]); });
    EXPECT_TRUE(fault.starts_with(entry[1])) << fault;
  }
  EXPECT_TRUE(fault_of([] { load_units("absent.units"); }).starts_with("absent.units: "));
  EXPECT_EQ(fault_of([] { load_units("/dev/zero"); }),
            "/dev/zero: a units file may have at most 1 MiB");
}

}  // namespace
}  // namespace snhc
