#include "face/speech/phoneme.h"

#include <gtest/gtest.h>

#include "codec/error.h"
#include "codec/text_lines.h"
#include "face/speech/lip_track.h"
#include "face/speech/pho_text.h"
#include "face/speech/viseme_weights.h"

namespace snhc {
namespace {

/// The visemes of each word of `symbols`, as "1 10+12 - ?": '-' for none, '?' for an unknown one.
std::string visemes_text(std::string_view symbols, Alphabet alphabet) {
  std::string text;
  for (const std::string_view symbol : split_words(symbols)) {
    if (!text.empty()) text += ' ';
    const auto visemes = visemes_of(symbol, alphabet, 0, 1);
    if (!visemes || visemes->empty()) {
      text += visemes ? '-' : '?';
      continue;
    }
    for (const TimedViseme& timed : *visemes) text += std::to_string(timed.viseme) + '+';
    text.pop_back();
  }
  return text;
}

TEST(Phoneme, FollowsTheStandardsTableInEachAlphabet) {
  const std::string table = "1 1 1 2 2 3 3 4 4 5 5 6 6 6 7 7 8 8 9 10 11 12 13 14 0";
  EXPECT_EQ(visemes_text("p b m f v T D t d k g tS dZ S s z n l r A: e I Q U _", Alphabet::sampa),
            table);
  EXPECT_EQ(visemes_text("p b m f v θ ð t d k ɡ tʃ dʒ ʃ s z n l ɹ ɑː ɛ ɪ ɒ ʊ _:", Alphabet::ipa),
            table);
  EXPECT_EQ(visemes_text("P B M f v TH dh T D K G CH JH SH S Z N L R AA1 eh IH0 AO UH2 SIL",
                         Alphabet::arpabet),
            table);
}

TEST(Phoneme, ReadsIpaAsEspeakWritesIt) {
  EXPECT_EQ(visemes_text("ɑ̃ œ̃ õ ˈaɪ əʊ ɔø t͡s ʈ͡ʂ d̻͡z̪ʲ pf pʰ bʲ m̩m̩ ɯᵝ r̝̊ ʔu", Alphabet::ipa),
            "10 13 13 10+12 11+14 13+14 7 6 7 1+2 1 1 1 12 9 14");
  EXPECT_EQ(visemes_text("aɜ ɜ iou2 ts.h tS n^ k` l# u\" t[ (en) h ʲ ?", Alphabet::ipa),
            "10 11 12+13+14 7 6 8 5 8 14 4 - - - -");
  EXPECT_EQ(visemes_text("ə\xCA \xCA ж $", Alphabet::ipa), "11 ? ? ?");
}

TEST(Phoneme, ReadsSampaAsMbrolaVoicesUseIt) {
  EXPECT_EQ(visemes_text(R"(@U AI r= p_h { o~ 9~ H 2: OY pf ts 6 rr jj J a1 t_S r\ s` ?)",
                         Alphabet::sampa),
            "11+14 10+12 9 1 10 13 13 14 14 13+14 1+2 7 10 9 12 8 10 6 9 6 -");
  EXPECT_EQ(visemes_text("hello $ ~ ɑ", Alphabet::sampa), "? ? ? ?");
  EXPECT_EQ(visemes_text("ay OW1 hh a aa3", Alphabet::arpabet), "10+12 13+14 - ? ?");
}

TEST(Phoneme, ADiphthongSharesItsTime) {
  EXPECT_EQ(visemes_of("aʊ", Alphabet::ipa, 1, 2),
            (std::vector<TimedViseme>{{10, 1, 1.5}, {14, 1.5, 2}}));
}

LipTrack track_of(const std::vector<TimedViseme>& visemes) {
  LipTrack track;
  for (const TimedViseme& viseme : visemes) track.add(viseme);
  return track;
}

int weight_in(const Viseme& pair, int viseme) {
  return (pair.select1 == viseme ? pair.blend : 0) + (pair.select2 == viseme ? 63 - pair.blend : 0);
}

int weight_at(const std::vector<TimedViseme>& visemes, double time, int viseme) {
  return weight_in(track_of(visemes).frame(time - 0.005, time + 0.005), viseme);
}

TEST(LipTrack, ClosesTheLipsAtAnyFrameRate) {
  for (const double rate : {1.0, 7.5, 25.0, 29.97, 60.0, 240.0}) {
    for (const double length : {0.0, 0.004, 0.03, 0.1}) {
      LipTrack track = track_of({{14, 0, 0.31}, {1, 0.31, 0.31 + length}, {10, 0.31 + length, 1}});
      const int holder = static_cast<int>((0.31 + length / 2) * rate + 1e-9);
      int most = 0;
      for (int i = 0; i <= holder; ++i) {
        const int weight = weight_in(track.frame(i / rate, (i + 1) / rate), kClosedLips);
        if (i == holder) most = weight;
      }
      EXPECT_EQ(most, 63) << rate << " Hz, " << length << " s";
    }
  }
}

TEST(LipTrack, VisemeOneLeavesNoGapBetweenTheLips) {
  const FapValues& closed = stock_visemes()[kClosedLips];
  EXPECT_GE(closed[fap("lower_t_midlip")] + closed[fap("raise_b_midlip")], 0);
  EXPECT_GE(closed[fap("lower_t_lip_lm")] + closed[fap("raise_b_lip_lm")], 0);
  EXPECT_GE(closed[fap("lower_t_lip_rm")] + closed[fap("raise_b_lip_rm")], 0);
}

TEST(LipTrack, RoundsTheLipsAheadOfTheVowel) {
  const auto before = [](int vowel) {
    return weight_at({{7, 0, 0.1}, {4, 0.1, 0.16}, {vowel, 0.16, 0.3}}, 0.125, vowel);
  };
  EXPECT_GT(before(14), 30);
  EXPECT_GT(before(14), 2 * before(12));
}

TEST(LipTrack, BridgesAShortGapAndRestsInALongOne) {
  const std::vector<TimedViseme> visemes{{10, 0.5, 0.7}, {10, 0.77, 1}, {12, 2, 2.2}};
  EXPECT_GT(weight_at(visemes, 0.735, 10), 55);
  EXPECT_EQ(weight_at(visemes, 2.1, 12), 63);
  for (const double time : {0.1, 1.5, 2.4}) EXPECT_EQ(weight_at(visemes, time, 0), 63) << time;
}

TEST(LipTrack, MovesSmoothlyAndLooksNoFurtherAheadThanItSays) {
  std::vector<TimedViseme> visemes(60);
  for (int i = 0; i < 60; ++i) visemes[i] = {2 + i * 7 % 13, 0.09 * i, 0.09 * (i + 1)};
  LipTrack whole = track_of(visemes);
  LipTrack fed;
  std::size_t added = 0;
  Viseme last = whole_viseme(0);
  for (int ms = -300; ms < 6000; ++ms) {
    const double end = (ms + 1) / 1000.0;
    while (added < visemes.size() && visemes[added].start <= end + LipTrack::kLookAhead) {
      fed.add(visemes[added++]);
    }
    const Viseme pair = whole.frame(ms / 1000.0, end);
    ASSERT_EQ(fed.frame(ms / 1000.0, end), pair) << ms;
    for (int viseme = 0; viseme < kVisemeCount; ++viseme) {
      ASSERT_LE(std::abs(weight_in(pair, viseme) - weight_in(last, viseme)), 32) << ms;
    }
    last = pair;
  }
}

PhoText pho_of(std::string_view text, const PhoOptions& options = {}) {
  return read_pho_text(Bytes(text.begin(), text.end()), options);
}

std::string pho_error(std::string_view text, const PhoOptions& options = {}) {
  try {
    pho_of(text, options);
  } catch (const DataError& error) {
    return error.what();
  }
  return "no error";
}

TEST(PhoText, ReadsMbrolasForm) {
  const PhoText text = pho_of(
      "; bonjour\r\n_ 50 25 114\r\nb 60\r\n#\r\n;; T = 2\r\n;; F=0.8\r\n;; FLUSH go\r\n"
      "o~\t120 (48,170) ( 90 , 150.5 ) ; nasal\r\ngo\r\n;;T=0.5\r\nZ 100(50,116)");
  EXPECT_EQ(text.alphabet, Alphabet::sampa);
  EXPECT_EQ(text.unit, DurationUnit::milliseconds);
  ASSERT_EQ(text.phonemes.size(), 4U);
  EXPECT_EQ(text.phonemes[2].symbol, "o~");
  EXPECT_DOUBLE_EQ(text.phonemes[2].start, 0.11);
  EXPECT_DOUBLE_EQ(text.phonemes[2].end, 0.35);
  EXPECT_DOUBLE_EQ(text.phonemes[3].end, 0.4);
}

TEST(PhoText, FindsTheAlphabetAndTheUnit) {
  const PhoText english = pho_of("# a greeting\npau 5\nhh 0.06\nay 0,14\n");
  EXPECT_EQ(english.alphabet, Alphabet::arpabet);
  EXPECT_DOUBLE_EQ(english.phonemes.back().end, 5.2);
  EXPECT_EQ(pho_of("# 0.02\nS 0.1\ny 0.1\n").alphabet, Alphabet::sampa);
  EXPECT_EQ(pho_of("n 50\nOY 90\nn 50\n@ 40\n").alphabet, Alphabet::sampa);
  EXPECT_EQ(pho_of("m 50\na 90\nʃ 50\n").alphabet, Alphabet::ipa);
  const PhoText set = pho_of("S 2\n", {Alphabet::arpabet, DurationUnit::milliseconds});
  EXPECT_EQ(set.alphabet, Alphabet::arpabet);
  EXPECT_DOUBLE_EQ(set.phonemes[0].end, 0.002);
}

TEST(PhoText, NamesTheLineAndTheCause) {
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {"a 50\nb\n", "no duration"},
           {"a 50\nb x\n", "not a finite number"},
           {"a 50\nb -1\n", "negative"},
           {"a 50\nb 50 100\n", "pairs"},
           {"a 50\n;; T=0\n", "above 0"},
           {"a 50\n$ 50\n", "not a phoneme in SAMPA"},
           {"ay 50\nai 50\niy 50\nuw 50\n", "not a phoneme in ARPAbet"},
           {"a 0.1\nb 80\na 0.1\n", "over a minute"},
           {"a 50\n_ 1e300\n", "24 hours"}}) {
    const std::string error = pho_error(text);
    EXPECT_TRUE(error.starts_with("line 2: ")) << error;
    EXPECT_NE(error.find(cause), std::string::npos) << error;
  }
  EXPECT_EQ(pho_error("; nothing\n"), "the text has no phonemes");
}

}  // namespace
}  // namespace snhc
