// Draws the built-in head for scripts/head_sheets.py. Each picture is a line of "sheet, width,
// height, label", then its I420 samples. The time that the head takes goes to standard error.

#include <ctime>
#include <iostream>
#include <string>

#include "codec/stock_faces.h"
#include "face/builtin_head.h"
#include "face/head_painter.h"

namespace snhc {
namespace {

constexpr std::array<const char*, kVisemeCount> kVisemeNames{
    "none",       "p b m (put)",     "f v (far)", "T D (think)", "t d (tip)",
    "k g (call)", "tS dZ S (chair)", "s z (sir)", "n l (lot)",   "r (red)",
    "A: (car)",   "e (bed)",         "I (tip)",   "Q (top)",     "U (book)"};
constexpr std::array<const char*, kExpressionCount> kExpressionNames{
    "neutral", "joy", "sadness", "anger", "fear", "disgust", "surprise"};

Pose pose_for(const FapValues& values, const Head& head) {
  FaceFrame frame;
  frame.faps.values = values;
  return pose_of(frame, head.fapus);
}

void write_view(const std::string& sheet, const std::string& label, HeadPainter& painter,
                const Pose& pose, float zoom) {
  constexpr int kWidth = 240;
  constexpr int kHeight = 300;
  Camera camera = builtin_camera(kWidth, kHeight, 1);
  camera.focal *= zoom;
  Picture picture(kWidth, kHeight);
  painter.paint(pose, camera, picture.span());
  std::cout << sheet << ',' << kWidth << ',' << kHeight << ',' << label << '\n';
  for (const Plane<std::uint8_t>* plane : {&picture.y, &picture.cb, &picture.cr})
    std::cout << std::string(plane->row(0), plane->row(plane->height()));
}

void write_stock_faces() {
  constexpr float kZoom = 1.5F;
  HeadPainter painter(builtin_head());
  const auto write = [&](const auto& faces, const auto& names, std::size_t first) {
    for (std::size_t index = first; index < faces.size(); ++index) {
      write_view("stock-faces", std::to_string(index) + "  " + names[index], painter,
                 pose_for(faces[index], painter.head()), kZoom);
    }
  };
  write(stock_visemes(), kVisemeNames, 1);
  write(stock_expressions(), kExpressionNames, 0);
}

void write_turntable(Gender gender, const std::string& name) {
  Head head = builtin_head(gender);
  std::ranges::fill(head.anchoring, Anchoring{});  // the shoulders turn too
  HeadPainter painter(std::move(head));
  for (const int degrees : {0, -35, 90, 150}) {
    Pose pose;
    pose.faps[fap("head_yaw")] = kPi * share_of(degrees, 180);
    write_view("builtin-heads", degrees == 0 ? name : "", painter, pose, 1);
  }
}

double milliseconds_of(auto&& work) {
  constexpr int kRounds = 20;
  const std::clock_t start = std::clock();
  for (int round = 0; round < kRounds; ++round) work();
  return 1000.0 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / kRounds;
}

void report_times() {
  HeadPainter painter(builtin_head());
  Picture picture(1280, 720);
  const Camera camera = builtin_camera(picture.width(), picture.height(), 1);
  const Pose pose = pose_for(stock_expressions()[1], painter.head());
  std::cerr << painter.head().triangles.size() << " triangles, made in "
            << milliseconds_of([] { builtin_head(); }) << " ms, drawn at 1280x720 in "
            << milliseconds_of([&] { painter.paint(pose, camera, picture.span()); }) << " ms\n";
}

}  // namespace
}  // namespace snhc

int main() try {
  snhc::write_stock_faces();
  snhc::write_turntable(snhc::Gender::neutral, "neutral");
  snhc::write_turntable(snhc::Gender::female, "female");
  snhc::write_turntable(snhc::Gender::male, "male");
  snhc::report_times();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
