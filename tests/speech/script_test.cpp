#include "face/speech/script.h"

#include <gtest/gtest.h>

#include "tests/speech/text_bytes.h"

namespace snhc::test {
namespace {

std::vector<Passage> passages_of(std::string_view text, std::size_t piece = 4096) {
  ScriptReader reader;
  std::vector<Passage> passages;
  const auto take = [&] {
    while (const auto passage = reader.next()) passages.push_back(*passage);
  };
  for (std::size_t at = 0; at < text.size(); at += piece) {
    reader.push(text_bytes(text.substr(at, piece)));
    take();
  }
  reader.finish();
  take();
  return passages;
}

TEST(Script, ReadsBothFormsOfBookmark) {
  const Passage expected{
      "I am glad, you see.",
      {{5, 2, 0, {1, 60, 1, 0}, 400, Curve::hermite}, {14, 48, -9000, {}, 250, Curve::triangular}}};
  EXPECT_EQ(passages_of("I am <FAP 2 1 60 1 0 400 3> glad, you<FAP 48\r\n -9000 +250 2>see."),
            std::vector{expected});
  EXPECT_EQ(passages_of(script_of(expected)), std::vector{expected});
}

TEST(Script, LeavesAllElseAsText) {
  const std::string text = "a < b, <b>bold</b> <FAPS> <fap 3 1 1 1> FAP 3> [[h@loU]] &amp; <FA";
  EXPECT_EQ(passages_of(text), (std::vector{Passage{text, {}}}));
  EXPECT_EQ(passages_of("a\tb\x7F"
                        "c"),
            (std::vector{Passage{"a b c", {}}}));
}

TEST(Script, NamesThePlaceOfAMalformedBookmark) {
  for (const auto& [bookmark, fault] : std::vector<std::pair<std::string, std::string>>{
           {"<FAP>", "has no FAP number"},
           {"<FAP 1 1 1 1>", "FAP number \"1\", which is not a whole number from 2 to 68"},
           {"<FAP 69 1 1 1>", "FAP number"},
           {"<FAP 3 1 1>", "must be <FAP n amplitude ms curve>"},
           {"<FAP 2 1 60 400 3>", "must be <FAP 2 expression"},
           {"<FAP 2 7 60 1 0 400 3>", "the expression"},
           {"<FAP 2 1 64 1 0 400 3>", "from 0 to 63"},
           {"<FAP 3 99999999999 1 1>", "from -4320 to 4320"},
           {"<FAP 3 1.5 1 1>", "the amplitude"},
           {"<FAP 3 1 -1 1>", "the duration"},
           {"<FAP 3 1 1 4>", "the curve"},
           {"<FAP 3 1 1 1", "has no closing >"},
           {"<FAP 3 1 1 1 <FAP 3 1 1 1>", "has no closing >"}}) {
    const std::string text = "One.\nÉté " + bookmark + " x";
    const std::string message = data_error_of([&] { passages_of(text); });
    EXPECT_TRUE(message.starts_with("line 2, column 5: the bookmark ")) << message;
    EXPECT_NE(message.find(fault), std::string::npos) << message;
  }
}

TEST(Script, CutsAfterSentencesAndKeepsABookmarkForItsWord) {
  const std::string text = "A title\n\nA wrapped\nline. <FAP 3 9 0 1>\n\n« Où ? »\n<FAP 4 9 0 1>";
  const std::vector<Passage> expected{{"A title", {}},
                                      {"A wrapped line.", {}},
                                      {"« Où ? »", {{0, 3, 9, {}, 0, Curve::linear}}},
                                      {"", {{0, 4, 9, {}, 0, Curve::linear}}}};
  for (const std::size_t piece : {1, 2, 7, 4096}) EXPECT_EQ(passages_of(text, piece), expected);
}

TEST(Script, CutsALongLineAndLosesNothing) {
  for (const std::string unit : {"Some <FAP 3 1 1 1>words here. ", "word ", "字", "你好。"}) {
    std::string text;
    while (text.size() < 5000) text += unit;
    std::string joined;
    for (const Passage& passage : passages_of(text)) {
      EXPECT_LE(passage.text.size(), ScriptReader::kLongestPassage + 4);
      EXPECT_TRUE(script_of(passage).ends_with(trimmed(unit)));
      joined += script_of(passage) + (unit.ends_with(' ') ? " " : "");
    }
    EXPECT_EQ(joined, text);
  }
}

}  // namespace
}  // namespace snhc::test
