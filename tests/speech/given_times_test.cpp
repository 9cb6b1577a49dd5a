#include "face/speech/given_times.h"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "tests/speech/text_bytes.h"

namespace snhc::test {
namespace {

constexpr int kToneRate = 16000;

/// "a map" in 0.4 s, reported as one word, and sounding as a tone of 200 Hz.
Utterance tone_utterance() {
  std::vector<std::int16_t> samples(kToneRate * 4 / 10);
  for (int index = 0; index < std::ssize(samples); ++index)
    samples[index] = std::int16_t(10000 * std::sin(2 * std::numbers::pi * 200 * index / kToneRate));
  return utterance_of("a map", kToneRate, samples,
                      {{"ə", 0, 0}, {"m", 0.1, 0}, {"a", 0.2, 0}, {"p", 0.3, 0}});
}

int count_cycles(const Utterance& utterance, double start, double end) {
  int count = 0;
  for (int index = int(start * kToneRate); index < end * kToneRate; ++index)
    count += utterance.samples.at(index) < 5000 && utterance.samples.at(index + 1) >= 5000 ? 1 : 0;
  return count;
}

TEST(GivenTimes, WordsMoveAndKeepTheirPitch) {
  WordTimes times(text_bytes("1.0 1.05 A\n2.0 2.9 map.\n"));
  Utterance utterance = tone_utterance();
  EXPECT_EQ(times.fit(utterance), 1.0);
  EXPECT_TRUE(times.is_spent());
  EXPECT_NEAR(utterance.phonemes[0].end, 0.05, 0.001);
  EXPECT_NEAR(utterance.phonemes[1].start, 1.0, 0.001);
  EXPECT_NEAR(utterance.phonemes[3].start, 1.6, 0.005);
  EXPECT_NEAR(utterance.seconds(), 1.9, 0.001);
  EXPECT_EQ(count_cycles(utterance, 0.1, 0.95), 0);
  EXPECT_NEAR(count_cycles(utterance, 1.05, 1.8), 150, 1);
}

TEST(GivenTimes, WordsComeInTheUsualTables) {
  for (const char* text :
       {"0.5\t0.75\ta\r\n0.75\t1\t\r\n1\t1.5\tmap\r\n",
        "start,end,word\n0.5,0.75,\"a\"\n\n1,1.5,map", "# by hand\n0,5;0,75;a\n1;1,5;map\n"}) {
    Utterance utterance = tone_utterance();
    EXPECT_EQ(WordTimes(text_bytes(text)).fit(utterance), 0.5) << text;
    EXPECT_NEAR(utterance.words[1].start, 0.5, 1e-9) << text;
  }
}

TEST(GivenTimes, WrongWordsAreNamed) {
  for (const auto& [text, fault] : std::vector<std::pair<const char*, const char*>>{
           {"0 1 a\n1 2 mop", "line 2: has \"mop\" where the text has \"map\""},
           {"0 1 a", "has no time for \"map\""},
           {"0 1 a\n0.5 2 map", "line 2: starts before the word before it ends"},
           {"1 1 a", "line 1: does not end after it starts"},
           {"N/A 1 a", "line 1: \"N/A\" is not"},
           {"0 1 a map", "line 1: has more than one word"},
           {"0 1 a\n4000 4001 map", "spreads a passage over more than 30 minutes"},
           {"", "has no line with a start, an end and a word"}}) {
    const Bytes bytes = text_bytes(text);
    Utterance utterance = tone_utterance();
    const std::string message = data_error_of([&] { WordTimes(bytes).fit(utterance); });
    EXPECT_TRUE(message.starts_with(fault)) << message;
  }
}

TEST(GivenTimes, PhonemesNeedNotBeTheSynthesisersOwn) {
  PhonemeTimes times(read_pho_text(
      text_bytes("_ 500\neI 100\n_ 200\nm 300\n{ 50\np 80\n_ 100\n@ 90\nm 60\nA 60\np 60\n")));
  Utterance utterance = tone_utterance();
  EXPECT_EQ(times.fit(utterance), 0.5);
  EXPECT_NEAR(utterance.phonemes[0].end, 0.1, 0.001);
  EXPECT_NEAR(utterance.phonemes[1].start, 0.3, 0.001);
  EXPECT_NEAR(utterance.phonemes[3].start, 0.65, 0.001);
  utterance = tone_utterance();
  EXPECT_NEAR(times.fit(utterance).value_or(0), 1.33, 0.001);
  EXPECT_TRUE(times.is_spent());

  PhonemeTimes wrong(read_pho_text(text_bytes("s 90\nk 60\nt 60\ns 60\nf 50\n")));
  utterance = tone_utterance();
  EXPECT_EQ(data_error_of([&] { wrong.fit(utterance); }),
            "does not have the phonemes of the text from \"a\" on");
}

}  // namespace
}  // namespace snhc::test
