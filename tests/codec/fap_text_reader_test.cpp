#include "codec/fap_text_reader.h"

#include <gtest/gtest.h>

#include <cmath>
#include <filesystem>
#include <fstream>
#include <map>

#include "codec/error.h"
#include "codec/fap_text_writer.h"

namespace snhc {
namespace {

using FapTextFormat::csv;
using FapTextFormat::jsonl;

struct Reading {
  std::vector<FapFrame> frames;
  Fraction rate;
  std::vector<std::string> warnings;
};

/// Feeds the text a byte at a time.
Reading read(const std::string& text, FapTextFormat format = FapTextFormat::fap,
             Fraction rate = {}) {
  FapTextReader reader(format, rate);
  std::vector<FapFrame> frames;
  for (const std::uint8_t byte : text) {
    reader.push({&byte, 1});
    while (const auto faps = reader.next()) frames.push_back(*faps);
  }
  reader.finish();
  while (const auto faps = reader.next()) frames.push_back(*faps);
  return {frames, reader.frame_rate(), reader.take_warnings()};
}

std::string flags(int flagged = 3) {
  std::string line;
  for (int number = 1; number <= kFapCount; ++number) line += number == flagged ? "1 " : "0 ";
  return line;
}

std::string frame(const std::string& values, int flagged = 3) {
  return flags(flagged) + "\n" + values + "\n";
}

FapFrame jaw(int value) {
  FapFrame faps;
  faps.set(3, value);
  return faps;
}

std::string widened(const std::u16string& text, int size, bool big_endian) {
  std::string bytes;
  for (const unsigned unit : text) {
    for (int i = 0; i < size; ++i)
      bytes += static_cast<char>(unit >> 8 * (big_endian ? size - 1 - i : i));
  }
  return bytes;
}

TEST(FapTextReader, ReadsEachDialect) {
  const std::string body = frame("0 5") + frame("1 -7");
  for (const std::string& text : {
           "2.1 a 25 2\n" + body,
           "# note\n\n2.0 C:\\caf\xE9 au lait.fap 25,0 2\n#\n" + body + "\n\x1A",
           "\xEF\xBB\xBF" + body,
           "65080\n" + frame("65120 5") + frame("65160 -7"),
           frame("0 5") + frame("40 -7"),
           frame("1\t+4.6") + frame("2\u00A0\u22126,8 # note"),
           flags() + "0\r\n0 5\r" + flags() + "0\r\n1 -7",
       }) {
    EXPECT_EQ(read(text).frames, (std::vector{jaw(5), jaw(-7)})) << text;
  }
}

TEST(FapTextReader, ReadsWideEncodings) {
  const std::string text = "2.1 a 25 1\r\n" + frame("0 5");
  for (const std::u16string mark : {u"", u"\uFEFF"}) {
    for (const int size : {2, 4}) {
      for (const bool big : {false, true}) {
        EXPECT_EQ(read(widened(mark + std::u16string(text.begin(), text.end()), size, big)).frames,
                  std::vector{jaw(5)});
      }
    }
  }
}

TEST(FapTextReader, PlacesFramesByNumberAndWarnsOfAWrongCount) {
  const Reading gap =
      read("2.1 a 29.97 9\n" + frame("0 5") + frame("2 6"), FapTextFormat::fap, {10, 1});
  EXPECT_EQ(gap.frames, (std::vector{jaw(5), FapFrame{}, jaw(6)}));
  EXPECT_EQ(gap.rate, (Fraction{30000, 1001}));
  EXPECT_EQ(gap.warnings,
            std::vector<std::string>{"the header counts 9 frames, but the file has 2"});
  EXPECT_EQ(read(frame("0 5"), FapTextFormat::fap, {10, 1}).rate, (Fraction{10, 1}));
  EXPECT_EQ(read(frame("0 4", 1)).frames.at(0).viseme, (Viseme{4, 0, 63}));
}

TEST(FapTextReader, NamesTheLineOfAFault) {
  const std::string start = "2.1 a 25 2\n" + frame("0 5");
  const FapTextFormat classic = FapTextFormat::fap;
  for (const auto& [format, text, line] : std::vector<std::tuple<FapTextFormat, std::string, int>>{
           {classic, start + frame("1 inf"), 5},
           {classic, start + frame("1 1,250"), 5},
           {classic, start + frame("1 3e9"), 5},
           {classic, start + frame("1"), 5},
           {classic, start + frame("0 5"), 5},
           {classic, start + frame("999999999 5"), 5},
           {classic, start + frame("1 15 0 0 0", 1), 5},
           {classic, start + flags() + "1\n1 5", 4},
           {classic, start + flags(), 4},
           {classic, "2.1 a 0 1\n", 1},
           {classic, std::string(kMaxLineLength + 1, '#'), 1},
           {csv, "time,open_jaw\n# note\n#N/A,1\n1,1\n", 3},
           {csv, "time,open_jw\n0,1\n", 1},
           {csv, "time,open_jaw\n0,1,5\n", 2},
           {csv, "time;open_jaw\n0;1.250\n", 2},
           {csv, "time,open_jaw\n0,1\n1,1\n2.5,1\n", 3},
           {jsonl, "{\"time\": 0}\n{\"time\": 1, \"time\": 2}", 2},
           {jsonl, "{\"time\": 0, \"open_jaw\"", 1}}) {
    try {
      read(text, format);
      ADD_FAILURE() << text;
    } catch (const DataError& error) {
      EXPECT_TRUE(std::string(error.what()).starts_with("line " + std::to_string(line) + ": "))
          << error.what();
    }
  }
}

TEST(FapTextReader, ReadsWhatSpreadsheetsSave) {
  const Reading sheet =
      read("sep=;\nMy take;;\n\"Time\";Open Jaw;\n0;5;\n;;\n0,040;;\n0,120; \"-6,9\";\n", csv);
  EXPECT_EQ(sheet.frames, (std::vector{jaw(5), FapFrame{}, FapFrame{}, jaw(-7)}));
  EXPECT_EQ(sheet.rate, (Fraction{25, 1}));
  const Reading noted = read("time,Remarks,open_jaw\n0,\"a, b\",5\n", csv);
  EXPECT_EQ(noted.frames, std::vector{jaw(5)});
  EXPECT_EQ(noted.warnings.at(0), "the column \"Remarks\" names no FAP and is left out");
}

TEST(FapTextReader, ReadsBackTimedFormsWithTheirRate) {
  FapFrame faps = jaw(-3);
  faps.sent.set(1).set(2);
  faps.released.set(68);
  faps.viseme = {1, 2, 3, true};
  faps.expression = {1, 2, 3, 4, true, false};
  for (const Fraction rate : {Fraction{30, 1}, {30000, 1001}, {25, 2}, {2, 1}}) {
    std::string table = fap_csv_header();
    std::string objects;
    for (int index = 0; index < 300; ++index) {
      const double time = 1.0 * index * rate.denominator / rate.numerator;
      table += fap_csv_row(std::round(time * 1000) / 1000, faps);
      objects += fap_json_line(time, faps);
    }
    for (const Reading& reading : {read(table, csv), read(objects, jsonl)}) {
      EXPECT_EQ(reading.frames, std::vector(300, faps));
      EXPECT_EQ(reading.rate, rate);
    }
  }
}

TEST(FapTextReader, ReadsOtherProgramsFiles) {
  const std::filesystem::path folder = SNHC_FAP_SAMPLES;
  if (!exists(folder)) GTEST_SKIP() << "there are no sample files in " << folder;
  // The frames, and the FAPs that are ever sent.
  const std::map<std::string, std::pair<std::size_t, std::size_t>> expected{
      {"crystal-7_basic_emotion", {7, 36}},
      {"crystal-interpolation_emot", {224, 41}},
      {"greta-au2", {1, 28}},
      {"greta-welcome", {1, 1}},
      {"semaine-bari21", {408, 52}},
      {"semaine-empty", {1, 0}},
      {"semaine-millis", {20, 66}},
      {"semaine-noheader", {50, 66}},
      {"vreng-anger", {23, 18}},
      {"vreng-eyes", {52, 8}},
      {"vreng-jag", {169, 66}},
      {"vreng-surp", {15, 18}},
      {"xface-anger", {108, 48}},
      {"xface-beg", {107, 48}},
      {"xface-disgust-crlf", {107, 50}},
      {"xface-fear", {107, 50}},
      {"xface-joy", {108, 42}},
      {"xface-pride", {107, 40}}};
  for (const auto& [name, counts] : expected) {
    std::ifstream file(folder / (name + ".fap"), std::ios::binary);
    const std::string text(std::istreambuf_iterator<char>(file), {});
    EXPECT_TRUE(starts_like_fap_text(Bytes(text.begin(), text.end()))) << name;
    const std::vector<FapFrame> frames = read(text).frames;
    decltype(FapFrame::sent) sent;
    for (const FapFrame& faps : frames) sent |= faps.sent;
    EXPECT_EQ(std::pair(frames.size(), sent.count()), counts) << name;
  }
}

}  // namespace
}  // namespace snhc
