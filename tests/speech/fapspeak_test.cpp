#include <algorithm>
#include <clocale>
#include <csignal>
#include <fstream>
#include <future>

#include "codec/error.h"
#include "face/speech/phoneme.h"
#include "gst/speech/synthesiser.h"
#include "tests/gst/pipeline.h"
#include "tests/speech/text_bytes.h"

namespace snhc::test {
namespace {

/// Where untimed text starts, in seconds.
constexpr double kFirstWord = 0.2;
constexpr int kSpeechRate = 22050;
constexpr const char* kScriptCaps = "text/x-raw, format=utf8";

class FapSpeak : public InTempFolder {
  void SetUp() override {
    ASSERT_TRUE(ObjectPtr<GstPlugin>(gst_plugin_load_file(SNHC_SPEECH_PLUGIN, nullptr)));
  }
};

Buffers output_of(const std::string& description) {
  Pipeline pipeline(description);
  EXPECT_EQ(pipeline.play_to_end(), "") << description;
  Buffers copies;
  for (const BufferPtr& buffer : pipeline.output())
    copies.emplace_back(gst_buffer_ref(buffer.get()));
  return copies;
}

/// What comes out of one pad, while the others are not linked.
Buffers spoken(const std::string& pad, const std::string& properties = "") {
  return output_of("filesrc location=script.txt ! fapspeak name=s " + properties + " s." + pad +
                   " ! fakesink name=out");
}

void write_script(const std::string& text) { write_file("script.txt", text_bytes(text)); }

std::vector<std::int16_t> samples_of(const Buffers& buffers) {
  const Bytes bytes = joined(buffers);
  std::vector<std::int16_t> samples(bytes.size() / 2);
  std::ranges::copy(bytes, reinterpret_cast<std::uint8_t*>(samples.data()));
  return samples;
}

/// The seconds at which sound starts after 0.15 s of silence or more.
std::vector<double> onsets_of(const std::vector<std::int16_t>& samples) {
  std::vector<double> onsets;
  double last = -1;
  for (std::size_t index = 0; index < samples.size(); ++index) {
    if (std::abs(samples[index]) < 200) continue;
    const double time = static_cast<double>(index) / kSpeechRate;
    if (time - last > 0.15) onsets.push_back(time);
    last = time;
  }
  return onsets;
}

bool has_shut_lips(const BufferPtr& buffer) {
  const Viseme viseme = frame_of(buffer).faps.viseme;
  return viseme.select1 == 1 && viseme.blend == 63;
}

void expect_lips_in_step(const Voice& voice, const std::string& text, int frame_rate) {
  SCOPED_TRACE(voice.name + " at " + std::to_string(voice.rate));
  write_script(text);
  const std::string properties = "voice=" + voice.name + " rate=" + std::to_string(voice.rate) +
                                 " framerate=" + std::to_string(frame_rate) + "/1";
  const Utterance utterance = synthesise(SNHC_VOICE, voice, text);
  const std::vector<std::int16_t> sound = samples_of(spoken("audio", properties));
  const Buffers frames = spoken("src", properties);
  EXPECT_NEAR(double(sound.size()), double(frames.size()) * kSpeechRate / frame_rate, 1);
  // So the utterance's times are those of the element's sound.
  ASSERT_GT(sound.size(), kSpeechRate / 5 + utterance.samples.size());
  ASSERT_TRUE(
      std::equal(utterance.samples.begin(), utterance.samples.end(), &sound[kSpeechRate / 5]));

  int closures = 0;
  for (const SpokenPhoneme& phoneme : utterance.phonemes) {
    EXPECT_TRUE(visemes_of(phoneme.symbol, Alphabet::ipa, 0, 1)) << phoneme.symbol;
    if (phoneme.symbol.find_first_of("pbm") != 0) continue;
    ++closures;
    const auto first = static_cast<int>((kFirstWord + phoneme.start) * frame_rate);
    const auto last = static_cast<int>((kFirstWord + phoneme.end) * frame_rate);
    EXPECT_TRUE(std::any_of(&frames[first], &frames[last + 1], has_shut_lips)) << phoneme.start;
  }
  EXPECT_GE(closures, 5);
  EXPECT_LT(std::ranges::count_if(frames, has_shut_lips), std::ssize(frames) * 2 / 3);
  EXPECT_EQ(frame_of(frames.back()).faps.viseme.select1, 0);
}

TEST_F(FapSpeak, ClosesTheLipsDuringEachPBAndM) {
  for (const auto& [name, text] : std::vector<std::pair<std::string, std::string>>{
           {"en", "Peter bought a map, and my humble sister saw the lamp."},
           {"fr", "Papa a acheté un beau pain, et maman une robe pour le week-end."},
           {"de", "Mein Bruder kauft ein Pferd, aber Oma spielt im Park."},
           {"es", "¿Cuándo compra mamá el pan? Ambos viven en Pamplona."}}) {
    expect_lips_in_step({name}, text, 25);
    expect_lips_in_step({name + "+f3", 400}, text, 15);
    expect_lips_in_step({name, 80}, text, 60);
  }
  expect_lips_in_step({"ru"}, "Мама и папа были дома целый день.", 25);
  expect_lips_in_step({"en-gb"}, "My purple bumblebee is in the garden.", 30);
}

TEST_F(FapSpeak, StartsABookmarkWithTheNextWord) {
  write_script("Été 1984, I <FAP 31 200 0 1> am, <FAP 2 1 60 1 0 400 3> glad <FAP 32 90 2000 1>");
  const Utterance utterance = synthesise(SNHC_VOICE, {}, "Été 1984, I am, glad");
  ASSERT_EQ(utterance.words.size(), 5U);
  const auto start_of = [&](const std::string& symbol) {
    return std::ranges::find(utterance.phonemes, symbol, &SpokenPhoneme::symbol)->start;
  };
  EXPECT_EQ(utterance.words[4].start, start_of("ɡ"));
  EXPECT_LT(utterance.words[3].start, start_of("m"));
  const Buffers frames = spoken("src", "idle-motion=false");
  for (const BufferPtr& buffer : frames) {
    const double time = static_cast<double>(buffer->pts) / GST_SECOND - kFirstWord;
    const FapFrame faps = frame_of(buffer).faps;
    EXPECT_EQ(faps.values[31], time >= utterance.words[3].start ? 200 : 0) << time;
    const double share = std::clamp((time - utterance.words[4].start) / 0.4, 0.0, 1.0);
    EXPECT_NEAR(faps.expression.intensity1, 60 * share * share * (3 - 2 * share), 0.51) << time;
    EXPECT_FALSE(faps.sent[fap("head_yaw")] || faps.sent[fap("close_t_l_eyelid")]);
  }
  EXPECT_EQ(frame_of(frames.back()).faps.values[32], 90);
}

TEST_F(FapSpeak, EightSayTheSameAndLeaveTheProcessAlone) {
  const std::string locale = std::setlocale(LC_ALL, nullptr);
  // NOLINTBEGIN(cert-msc30-c,cert-msc32-c,cert-msc50-cpp,cert-msc51-cpp): the host's state
  std::srand(7);
  const int next_random = std::rand();
  std::srand(7);
  write_script("She sells sea shells.\nAnd buys maps.\n");
  const std::vector<std::string> voices{"voice=en+f3", "voice=de pitch=80"};
  std::vector<std::future<Bytes>> runs(8);
  for (std::size_t index = 0; index < runs.size(); ++index) {
    runs[index] = std::async(std::launch::async,
                             [&, index] { return joined(spoken("audio", voices[index % 2])); });
  }
  const std::vector alone{joined(spoken("audio", voices[0])), joined(spoken("audio", voices[1]))};
  EXPECT_TRUE(alone[0] != alone[1]);
  for (std::size_t index = 0; index < runs.size(); ++index)
    EXPECT_TRUE(runs[index].get() == alone[index % 2]);
  EXPECT_EQ(std::rand(), next_random);
  // NOLINTEND(cert-msc30-c,cert-msc32-c,cert-msc50-cpp,cert-msc51-cpp)
  EXPECT_EQ(std::setlocale(LC_ALL, nullptr), locale);
}

TEST_F(FapSpeak, AFileMayBeCutAnywhere) {
  write_script("Un été <FAP 2 1 60 1 0 400 3> très\nbeau.\nVoilà.");
  EXPECT_TRUE(joined(spoken("src", "voice=fr")) ==
              joined(output_of("filesrc location=script.txt blocksize=3 ! text/x-raw,format=utf8 ! "
                               "fapspeak voice=fr ! fakesink name=out")));
}

TEST_F(FapSpeak, GivesTheFrameRateThatDownstreamAsksFor) {
  write_script("Hi");
  EXPECT_EQ(spoken("src ! video/x-fap,framerate=50/1").at(1)->pts, 20 * GST_MSECOND);
}

TEST_F(FapSpeak, RateAndPitchChangeTheSound) {
  write_script("All along the narrow lane.");
  const std::vector<std::int16_t> usual = samples_of(spoken("audio"));
  EXPECT_GT(samples_of(spoken("audio", "rate=90")).size(), usual.size() * 3 / 2);
  for (const char* change : {"pitch=90", "gender=female"})
    EXPECT_TRUE(samples_of(spoken("audio", change)) != usual) << change;
}

TEST_F(FapSpeak, GenderReachesTheHead) {
  SNHC_SKIP_WITHOUT_MODEL();
  write_script("A");
  const std::string speak = "filesrc location=script.txt ! fapspeak ";
  const auto first_picture = [](const std::string& start) {
    const std::string end = " ! video/x-raw,width=96,height=96 ! fakesink name=out num-buffers=1";
    return bytes_of(output_of(start + end).at(0));
  };
  const auto drawn = [&](const std::string& said, const std::string& shown) {
    return first_picture(speak + "idle-motion=false gender=" + said +
                         " ! faprender gender=" + shown);
  };
  const Bytes female = drawn("female", "auto");
  const Bytes male = drawn("male", "auto");
  EXPECT_TRUE(female != male && female != drawn("neutral", "auto"));
  EXPECT_TRUE(female == drawn("neutral", "female"));
  EXPECT_TRUE(male == drawn("female", "male"));
  ASSERT_EQ(
      run(speak + "idle-motion=false gender=female ! fapenc ! mp4mux ! filesink location=a.mp4"),
      "");
  EXPECT_TRUE(female == first_picture("filesrc location=a.mp4 ! qtdemux ! fapdec ! faprender"));
}

TEST_F(FapSpeak, KeepsToGivenWordTimes) {
  write_script("Alpha <FAP 31 200 0 1> mow.\nEcho");
  write_file("words.txt", text_bytes("0.5 0.8 alpha\n1.3 2.3 mow\n3 3.4 echo\n"));
  const std::vector<double> onsets = onsets_of(samples_of(spoken("audio", "word-times=words.txt")));
  ASSERT_EQ(onsets.size(), 3U);
  EXPECT_NEAR(onsets[0], 0.5, 0.03);
  EXPECT_NEAR(onsets[1], 1.3, 0.03);
  EXPECT_NEAR(onsets[2], 3.0, 0.03);
  const Buffers frames = spoken("src", "word-times=words.txt");
  EXPECT_EQ(frame_of(frames.at(32)).faps.values[31], 0);
  EXPECT_EQ(frame_of(frames.at(33)).faps.values[31], 200);
  EXPECT_TRUE(has_shut_lips(frames[33]));
}

TEST_F(FapSpeak, KeepsToGivenPhonemeTimes) {
  write_script("Hello, my map");
  write_file("a.pho", text_bytes("_ 400\nh 60\n@ 60\nl 80\n@U 200\n_ 400\nm 200\naI 400\nm 80\n"
                                 "{ 320\np 80\n_ 100\n"));
  const Buffers frames = spoken("src", "phoneme-times=a.pho");
  std::vector<int> shut;
  for (int index = 0; index < std::ssize(frames); ++index) {
    const bool is_far = std::ranges::none_of(std::array{29, 35, 44, 47, 54, 57},
                                             [&](int edge) { return edge == index; });
    if (is_far && has_shut_lips(frames[index])) shut.push_back(index);
  }
  EXPECT_EQ(shut, (std::vector{30, 31, 32, 33, 34, 45, 46, 55, 56}));
  const std::vector<double> onsets = onsets_of(samples_of(spoken("audio", "phoneme-times=a.pho")));
  ASSERT_EQ(onsets.size(), 2U);
  EXPECT_NEAR(onsets[1], 1.2, 0.03);
}

TEST_F(FapSpeak, TimedTextStartsAtItsTimeAlsoAfterAFlush) {
  Harness harness("fapspeak", "text/x-raw, format=pango-markup");
  const auto say = [&](GstClockTime start) {
    const std::string text = "&lt;FAP 31 200 0 1&gt;<i>Ah</i> &amp; oh";
    EXPECT_EQ(harness.push(timed(buffer_of(text), start + GST_SECOND, 2 * GST_SECOND)),
              GST_FLOW_OK);
    Buffers frames = harness.finish();
    EXPECT_EQ(times_of(frames), frame_times(int(start / kFrame), 75));
    EXPECT_EQ(frame_of(frames.at(24)).faps.values[31], 0);
    EXPECT_EQ(frame_of(frames.at(25)).faps.values[31], 200);
    return joined(frames);
  };
  const Bytes first = say(0);
  harness.flush(10 * GST_SECOND);
  EXPECT_TRUE(say(10 * GST_SECOND) == first);
}

TEST_F(FapSpeak, ItsTextTrackGivesTheSameSpeechInUnder200BitsASecond) {
  write_script(
      "Good morning, and <FAP 2 1 40 1 0 400 3> welcome to the museum of maps & charts.\n"
      "The oldest of them was drawn on a clay tablet, more than two thousand years ago.\n"
      "Please don't <FAP 2 0 0 0 0 600 1> touch anything, and keep to the <marked> path.\n");
  const Buffers frames = spoken("src");
  const Bytes sound = joined(spoken("audio"));
  EXPECT_LT(8.0 * double(joined(spoken("text")).size()) / (double(frames.size()) / 25), 200);
  for (const auto& [muxer, demuxer] : {std::pair<std::string, std::string>{"mp4mux", "qtdemux"},
                                       {"matroskamux", "matroskademux"}}) {
    SCOPED_TRACE(muxer);
    ASSERT_EQ(run("filesrc location=script.txt ! fapspeak name=s " + muxer +
                  " name=mux ! filesink location=talk s.text ! queue ! mux.subtitle_0"
                  " s.src ! queue max-size-time=0 max-size-buffers=0 ! fapenc ! mux.video_0"),
              "");
    const std::string replay = "filesrc location=talk ! " + demuxer + " ! fapspeak name=s s.";
    EXPECT_TRUE(is_tail_of(output_of(replay + "src ! fakesink name=out"), frames, 0));
    EXPECT_TRUE(joined(output_of(replay + "audio ! fakesink name=out")) == sound);
  }
}

TEST_F(FapSpeak, SeeksInAStoredTextTrack) {
  write_script("One word.\nAnd then <FAP 31 200 0 1> many more of them.\n");
  ASSERT_EQ(
      run("filesrc location=script.txt ! fapspeak name=s s.text ! mp4mux ! filesink location=a"),
      "");
  const Bytes whole = joined(spoken("audio"));
  Pipeline pipeline(
      "filesrc location=a ! qtdemux ! fapspeak name=s s.audio ! queue ! fakesink name=out"
      " s.src ! queue ! fakesink");
  ASSERT_EQ(pipeline.pause(), "");
  ASSERT_EQ(pipeline.seek(2 * GST_SECOND, GST_SEEK_FLAG_ACCURATE), "");
  ASSERT_EQ(pipeline.play_to_end(), "");
  EXPECT_EQ(pipeline.output().at(0)->pts, 2 * GST_SECOND);
  EXPECT_TRUE(joined(pipeline.output()) == Bytes(whole.begin() + 4L * kSpeechRate, whole.end()));
}

TEST_F(FapSpeak, GoesOnBetweenLiveMessages) {
  Pipeline pipeline("appsrc name=in is-live=true caps=\"" + std::string(kScriptCaps) +
                    "\" ! fapspeak ! fakesink name=out sync=false num-buffers=40");
  const ObjectPtr<GstElement> source(gst_bin_get_by_name(GST_BIN(pipeline.element()), "in"));
  GstFlowReturn flow = GST_FLOW_OK;
  g_signal_emit_by_name(source.get(), "push-buffer", buffer_of(std::string("Ma")).get(), &flow);
  // The word is over long before the sink has had enough, and the source never ends.
  ASSERT_EQ(pipeline.play_to_end(), "");
  const Buffers& frames = pipeline.output();
  ASSERT_GE(frames.size(), 40U);
  EXPECT_EQ(frames[39]->pts - frames[0]->pts, 39 * kFrame);
  EXPECT_TRUE(std::ranges::any_of(frames, has_shut_lips));
}

TEST_F(FapSpeak, NamesWhatIsWrong) {
  write_script("Fine.\nNot <FAP 3 x 1 1> fine.");
  write_file("words.txt", text_bytes("0 1 other"));
  for (const auto& [properties, words] : std::vector<std::pair<std::string, std::string>>{
           {"", "line 2, column 5: the bookmark has the amplitude"},
           {"voice=xx", "there is no voice \"xx\""},
           {"voice=f3", "there is no voice \"f3\""},
           {"voice=../en", "there is no voice"},
           {"voice=en+xx", "there is no voice variant \"xx\""},
           {"word-times=absent.txt", "absent.txt"},
           {"word-times=words.txt", "words.txt: line 1: has \"other\""},
           {"word-times=a phoneme-times=b", "cannot both be set"}}) {
    const std::string error =
        run("filesrc location=script.txt ! fapspeak " + properties + " ! fakesink");
    EXPECT_NE(error.find(words), std::string::npos) << error;
  }
  Harness harness("fapspeak", kScriptCaps);
  EXPECT_EQ(harness.push(timed(buffer_of(std::string("<FAP 3")), GST_SECOND)), GST_FLOW_ERROR);
  EXPECT_TRUE(harness.has_one_error(GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE,
                                    "the text at 1000 ms, line 1, column 1"));
}

TEST_F(FapSpeak, GivesItsProgramNoFileOrSignalSettingOfTheHosts) {
  const std::unique_ptr<FILE, FreeWith<fclose>> inheritable(fopen("hosts-file", "w"));
  const auto handler = std::signal(SIGPIPE, SIG_IGN);
  // It refuses, with its own state as the cause.
  std::ofstream("voice") << "#!/bin/sh\n"
                            "{ ls -l /proc/$$/fd; grep SigIgn /proc/$$/status; } >&3; exit 3";
  std::filesystem::permissions("voice", std::filesystem::perms::owner_all);
  std::string state;
  try {
    synthesise("./voice", {}, "");
  } catch (const ResourceError& error) {
    state = error.what();
  }
  std::signal(SIGPIPE, handler);
  ASSERT_NE(state.find("3 -> socket"), std::string::npos) << state;
  EXPECT_EQ(state.find("hosts-file"), std::string::npos) << state;
  const auto ignored = std::stoull(state.substr(state.rfind('\t')), nullptr, 16);
  EXPECT_EQ(ignored & (1U << (SIGPIPE - 1)), 0U) << state;
}

TEST_F(FapSpeak, EndsAnEmptyInput) {
  write_script("\n \n");
  EXPECT_TRUE(spoken("src").empty());
}

}  // namespace
}  // namespace snhc::test
