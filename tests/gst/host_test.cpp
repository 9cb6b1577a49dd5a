// The elements live in someone else's process: with its locale, its file names, its settings and
// its idea of how many threads there should be.

#include <sched.h>
#include <sys/stat.h>

#include <bit>
#include <cfenv>
#include <clocale>
#include <csignal>
#include <limits>
#include <locale>
#include <set>
#include <sstream>

#include "face/formats/writers.h"
#include "face/model_reader.h"
#include "tests/gst/pipeline.h"

namespace snhc::test {
namespace {

namespace fs = std::filesystem;

class Host : public InTempFolder {
 protected:
  void SetUp() override {
    SNHC_SKIP_WITHOUT_MODEL();
    SNHC_SKIP_WITHOUT_CLIP();
    write_file("clip.yuv", joined(clip_buffers(0, 3)));
    const Plane<std::uint8_t>& luma = sample_clip().at(0).y;
    Plane<Rgba> photo(luma.width(), luma.height());
    for (int y = 0; y < luma.height(); ++y) {
      for (int x = 0; x < luma.width(); ++x) {
        photo.at(x, y) = {luma.at(x, y), luma.at(x, y), luma.at(x, y), 255};
      }
    }
    write_file("photo.png", png_of(photo));
    write("faps.csv", "time,open_jaw,head_yaw\n0,120.4,12000\n0.04,300,-2500.5\n0.08,10,0\n");
    write("faps.jsonl",
          "{\"time\": 0.5, \"open_jaw\": 1200.6}\n{\"time\": 0.75, \"open_jaw\": 9}\n");
    write("mesh.jsonl", "{\"time\": 0.25, \"nodes\": [[0.5, 1.25], [1200.5, 0], [60, 90.75]]}\n");
    write("talk.pho", ";; T=1.5\na 0.12 50 120.5\nm 0.08\n");
    write("own.units", "unit smile -0.5 1.5\nfap stretch_l_cornerlip 120\n");
  }

  static void write(const std::string& name, const std::string& text) {
    write_file(name, Bytes(text.begin(), text.end()));
  }

  static Bytes output_of(Pipeline& pipeline) {
    EXPECT_EQ(pipeline.play_to_end(), "");
    EXPECT_FALSE(pipeline.output().empty());
    return joined(pipeline.output());
  }

  static Bytes output_of(const std::string& elements) {
    SCOPED_TRACE(elements);
    Pipeline pipeline(elements + " ! fakesink name=out");
    return output_of(pipeline);
  }

  const std::string clip = "filesrc location=clip.yuv ! rawvideoparse width=240 height=180 ! ";
  const std::string faps = "filesrc location=faps.csv ! faptextdec format=csv ! ";
  const std::string mesh = "filesrc location=mesh.jsonl ! mesh2dtextdec ! ";
  const std::string small = " ! video/x-raw,width=64,height=48";
};

/// Makes German the locale of both C and C++: 1.234,5.
class GermanLocale {
 public:
  GermanLocale() {
    // NOLINTBEGIN(concurrency-mt-unsafe): no pipeline runs meanwhile
    if (!g_spawn_command_line_sync("localedef -i de_DE -f ISO-8859-1 ./comma", nullptr, nullptr,
                                   nullptr, nullptr)) {
      return;
    }
    setenv("LOCPATH", fs::current_path().c_str(), 1);
    if (std::setlocale(LC_ALL, "comma") != nullptr) std::locale::global(std::locale("comma"));
    unsetenv("LOCPATH");
    // NOLINTEND(concurrency-mt-unsafe)
  }
  ~GermanLocale() { std::locale::global(before_); }
  GermanLocale(const GermanLocale&) = delete;
  GermanLocale& operator=(const GermanLocale&) = delete;

 private:
  std::locale before_;
};

TEST_F(Host, NumbersAreTheSameUnderADecimalComma) {
  write("a.mtl", "newmtl m\nKd 0.5 0.25 0.75\n");
  write("a.obj", "mtllib a.mtl\nv 0.5 0 0\nv 1250.5 0 0\nv 0 1.5e-1 0\nusemtl m\nf 1 2 3\n");
  write("a.ply",
        "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\n"
        "property float z\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n"
        "0.5 0 0\n1250.5 0 0\n0 0.15 0\n3 0 1 2\n");
  write("a.wrl",
        "#VRML V2.0 utf8\nShape { geometry DEF F IndexedFaceSet { coord Coordinate { "
        "point [0.5 0 0,1250.5 0 0,0 0.15 0] } coordIndex [0 1 2] } }");
  write("a.fdp", R"(<xfdp><fapu ES0="1.5" IRISD0="1" ENS0="1" MNS0="2.5" MW0="1"/>
    <mesh file="a.wrl"/><fdp name="2.1" index="1" affects="F"><indices>0 1</indices>
    <influence weight="0.5" fap="2" type="RaisedCosInfluenceSph"/></fdp></xfdp>)");
  const std::vector<std::string> jobs{
      faps + "faptextenc ! faptextdec ! faptextenc format=jsonl",
      faps + "video/x-fap ! fapblendenc",
      faps + "faprender skin=muscles contractions=\"jaw=0.35\" zoom=1.5" + small,
      faps + "fapenc model=" + SNHC_DOCS "/example.face",
      "filesrc location=faps.jsonl ! faptextdec format=jsonl ! faptextenc format=csv",
      "filesrc location=talk.pho ! fapphodec framerate=30000/1001 ! faptextenc",
      mesh + "mesh2dtextenc",
      clip + "mesh2dtrack region=\"70.5,30.25 150.5,30 150,140.75\" ! mesh2dtextenc",
      clip + "faptrack camera=\"300.5,300.5,120.25,90\" method=pbvd units=own.units ! " +
          "faptextenc format=csv"};
  const auto results = [&] {
    std::vector<Bytes> all;
    all.reserve(jobs.size());
    for (const std::string& job : jobs) all.push_back(output_of(job));
    for (const char* name : {"a.obj", "a.ply", "a.wrl", "a.fdp"}) {
      write_file("a.glb", all.emplace_back(glb_of(read_model(name, {}))));
      for (auto& [file, bytes] : obj_files(read_model("a.glb", {}), "b.obj")) all.push_back(bytes);
    }
    return all;
  };
  const std::vector<Bytes> plain = results();

  const GermanLocale german;
  if (std::to_string(0.5) != "0,500000") GTEST_SKIP() << "needs localedef and Debian's locales";
  ASSERT_EQ((std::ostringstream() << 1234.5).str(), "1.234,5");
  const std::vector<Bytes> local = results();
  for (std::size_t n = 0; n < plain.size(); ++n) EXPECT_TRUE(local.at(n) == plain[n]) << n;
}

TEST_F(Host, FilePropertiesTakeAnyName) {
  write("own.fit", "node a: 6\nnode b: 7\nlink a -> b\n7 = 2 * F6\n");
  write_file("example.face", read_file(SNHC_DOCS "/example.face"));
  struct Use {
    std::string elements;
    const char* property;
    const char* file;
  };
  for (const auto& [elements, property, file] :
       {Use{clip + "fapoverlay name=e", "location", "photo.png"},
        {clip + "mesh2doverlay name=e nodes=9", "location", "photo.png"},
        {clip + "mesh2dtrack name=e nodes=9", "mask", "photo.png"},
        {clip + "faptrack name=e method=landmarks", "model", "photo.png"},
        {clip + "faptrack name=e method=pbvd", "units", "own.units"},
        {mesh + "mesh2drender name=e", "texture", "photo.png"},
        {faps + "faprender name=e" + small, "model", "photo.png"},
        {faps + "fapenc name=e", "model", "example.face"},
        {faps + "fapenc name=e", "fit", "own.fit"}}) {
    // The last letter is Latin-1, as on an old disk.
    const std::string odd = "-\"it's\" ! #1 100%s %41 Привет \xE9";
    fs::create_directory(odd);
    const fs::path name = fs::path(odd) / (odd + file);
    fs::copy_file(file, name, fs::copy_options::overwrite_existing);
    std::vector<Bytes> outputs;
    for (const char* path : {file, name.c_str()}) {
      Pipeline pipeline(elements + " ! fakesink name=out");
      const ObjectPtr<GstElement> element(gst_bin_get_by_name(GST_BIN(pipeline.element()), "e"));
      g_object_set(element.get(), property, path, nullptr);
      outputs.push_back(output_of(pipeline));
    }
    EXPECT_TRUE(outputs[0] == outputs[1]) << elements << " " << property;
  }
}

std::set<std::string> thread_ids() {
  std::set<std::string> ids;
  for (const auto& task : fs::directory_iterator("/proc/self/task")) {
    ids.insert(task.path().filename());
  }
  return ids;
}

/// Seconds that all other threads have worked, also those that have ended.
double others_work() {
  const auto seconds = [](clockid_t clock) {
    timespec time{};
    clock_gettime(clock, &time);
    return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
  };
  return seconds(CLOCK_PROCESS_CPUTIME_ID) - seconds(CLOCK_THREAD_CPUTIME_ID);
}

/// Between them they run XNNPACK, libaom, dav1d and gdk-pixbuf.
constexpr const char* kBusyElements =
    " ! fapenc ! fapdec ! faprender ! video/x-raw,format=RGB ! fapoverlay location=photo.png ! "
    "mesh2doverlay ! mesh2denc ! mesh2ddec ! mesh2drender";

TEST_F(Host, ThreadsAreObeyed) {
  cpu_set_t cores;
  ASSERT_EQ(sched_getaffinity(0, sizeof cores, &cores), 0);
  for (const int threads : {1, 64}) {
    const std::set<std::string> before = thread_ids();
    const auto new_threads = [&] {
      return std::ranges::count_if(thread_ids(), [&](auto& id) { return !before.contains(id); });
    };
    const double work = others_work();
    // A harness streams on the caller's thread.
    Harness harness("faptrack threads=" + std::to_string(threads) + kBusyElements, kClipCaps);
    ASSERT_EQ(harness.push(clip_buffers(0, 1)), GST_FLOW_OK);
    ASSERT_EQ(harness.finish().size(), 1U);
    EXPECT_EQ(new_threads(), std::min(threads, CPU_COUNT(&cores)) - 1);
    // A library's threads may come and go within one call.
    if (threads == 1) {
      EXPECT_LT(others_work() - work, 0.005);
    }
  }
}

std::string process_settings() {
  std::ostringstream text;
  text << std::setlocale(LC_ALL, nullptr) << std::locale().name() << fs::current_path();
  for (char** setting = environ; *setting != nullptr; ++setting) text << *setting << '\n';
  sigset_t blocked;
  pthread_sigmask(SIG_SETMASK, nullptr, &blocked);
  for (int number = 1; number < NSIG; ++number) {
    struct sigaction action {};
    sigaction(number, nullptr, &action);
    text << reinterpret_cast<std::uintptr_t>(action.sa_handler) << sigismember(&blocked, number);
  }
  const mode_t mask = umask(0);
  umask(mask);
  text << ' ' << mask << ' ' << std::fegetround() << ' ' << fegetexcept();
  return text.str();
}

TEST_F(Host, ItsSettingsStay) {
  std::fesetenv(FE_DFL_ENV);  // stock audio elements in other tests leave it changed
  const std::string before = process_settings();
  Harness listener("faplipsync",
                   "audio/x-raw, format=F32LE, rate=16000, channels=1, layout=interleaved");
  ASSERT_EQ(listener.push(buffer_of(Bytes(6400))), GST_FLOW_OK);
  Harness harness(std::string("faptrack threads=2") + kBusyElements, kClipCaps);
  ASSERT_EQ(harness.push(clip_buffers(0, 1)), GST_FLOW_OK);
  ASSERT_EQ(harness.finish().size(), 1U);
  EXPECT_TRUE(process_settings() == before);
  // XNNPACK and ORC flush tiny numbers to zero while they run.
  const volatile float tiny = std::numeric_limits<float>::denorm_min();
  EXPECT_NE(std::bit_cast<std::uint32_t>(tiny * 2), 0U);
}

}  // namespace
}  // namespace snhc::test
