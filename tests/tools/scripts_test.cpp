#include "tests/tools/command_fixture.h"

namespace snhc {
namespace {

class TestCount : public Command {
 protected:
  /// Each program is a result and an output, as Meson logs them.
  Outcome count(const std::vector<Words>& programs) {
    std::string log;
    for (const Words& program : programs) {
      log +=
          nlohmann::json{{"name", "unit"}, {"result", program[0]}, {"stdout", program[1]}}.dump();
      log += '\n';
    }
    write("log.json", log);
    return run({"python3", SNHC_SOURCE_DIR "/scripts/count_tests.py", "log.json"});
  }

  const std::string pass = "[ RUN      ] A.Good\n[       OK ] A.Good (0 ms)\n";
};

TEST_F(TestCount, CountsCasesAndNamesSkips) {
  const Outcome outcome =
      count({{"OK", pass + pass +
                        "[ RUN      ] A.Idle\na.cpp:3: Skipped\nno data\n[  SKIPPED ] A.Idle\n"}});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_EQ(outcome.out, "SKIPPED unit: A.Idle: no data\n2 passed, 0 failed, 1 skipped\n");
}

TEST_F(TestCount, CountsEveryKindOfFailure) {
  const Outcome outcome = count({{"FAIL", "[ RUN      ] A.Bad\n[  FAILED  ] A.Bad (0 ms)\n"},
                                 {"FAIL", pass + "[ RUN      ] A.Crash\n"},
                                 {"TIMEOUT", "[ RUN      ] A.Hang\n"},
                                 {"FAIL", pass},
                                 {"FAIL", ""}});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_TRUE(outcome.out.ends_with("\n2 passed, 5 failed\n")) << outcome.out;
  EXPECT_EQ(count({}).status, 1);
}

using Layers = Command;

TEST_F(Layers, RefuseAnIncludeFromAHigherFolder) {
  std::filesystem::create_directories(path("low/inner"));
  const std::string script = SNHC_SOURCE_DIR "/scripts/check_layers.py";
  const Words check{"python3", script, ".", "stamp", "low=base"};
  write("low/a.h", "#include <high/b.h>\n#include \"base/c.h\"\n#include \"low/d.h\"\n");
  EXPECT_EQ(run(check).status, 0);
  write("low/inner/a.cpp", "\n#include \"high/b.h\"\n");
  const Outcome outcome = run(check);
  EXPECT_EQ(outcome.status, 1);
  EXPECT_EQ(outcome.out, "low/inner/a.cpp:2: error: low/ may not use high/\n");
}

}  // namespace
}  // namespace snhc
