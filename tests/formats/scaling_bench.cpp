// Prints each reader's and codec's CPU time and added memory, at a usual size and at ten times
// that.
#include <malloc.h>

#include <ctime>
#include <functional>
#include <iomanip>
#include <iostream>
#include <map>
#include <numbers>

#include "codec/face_splitter.h"
#include "codec/fap_text_reader.h"
#include "codec/fap_text_writer.h"
#include "codec/fit_text.h"
#include "codec/iso_encoder.h"
#include "codec/iso_splitter.h"
#include "codec/still_image.h"
#include "codec/track_decoder.h"
#include "face/face_definition.h"
#include "face/model_writer.h"
#include "face/speech/given_times.h"
#include "face/speech/pho_text.h"
#include "face/speech/script.h"
#include "face/unit_text.h"
#include "mesh2d/canvas.h"
#include "mesh2d/iso_mesh_stream.h"
#include "mesh2d/mesh_buffer.h"
#include "mesh2d/mesh_text.h"
#include "mesh2d/stroke_model.h"
#include "tests/codec/made_up_track.h"
#include "tests/formats/model_scratch.h"
#include "tests/mesh2d/made_mesh.h"
#include "tracker/region.h"

namespace snhc::test {
namespace {

using std::to_string;

struct Cost {
  double milliseconds = 0;
  double megabytes = 0;
};

double status_megabytes(const std::string& key) {
  std::ifstream status("/proc/self/status");
  double kilobytes = 0;
  for (std::string word; status >> word && word != key;) {
  }
  status >> kilobytes;
  return kilobytes / 1000;
}

/// Keeps the jobs in their order, each with its cost at both sizes.
class Meter {
 public:
  /// Quick work is repeated, and its best time counts.
  void measure(const std::string& job, const std::function<void()>& work) {
    malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << 5;  // resets the peak
    const double before = status_megabytes("VmRSS:");
    Cost cost{INFINITY, 0};
    double total = 0;
    while (total < 200) {
      malloc_trim(0);  // or only the small size would find its pages ready
      const std::clock_t start = std::clock();
      work();
      const double milliseconds =
          1000.0 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
      if (total == 0) cost.megabytes = std::max(0.0, status_megabytes("VmHWM:") - before);
      cost.milliseconds = std::min(cost.milliseconds, milliseconds);
      total += milliseconds;
    }
    if (!costs_.contains(job)) jobs_.push_back(job);
    costs_[job].push_back(cost);
  }

  void print_rows(const std::string& size) const {
    for (const std::string& job : jobs_) {
      const Cost usual = costs_.at(job).at(0);
      const Cost tenfold = costs_.at(job).at(1);
      std::cout << std::fixed << std::setprecision(1) << "| " << job << " | " << size << " | "
                << usual.milliseconds << " | " << tenfold.milliseconds << " | "
                << tenfold.milliseconds / usual.milliseconds << " | " << usual.megabytes << " | "
                << tenfold.megabytes << " |\n"
                << std::flush;
    }
  }

 private:
  std::vector<std::string> jobs_;
  std::map<std::string, std::vector<Cost>> costs_;
};

/// All in one piece, which is the harder case for a reader's queue.
void read_whole(auto reader, ByteSpan bytes) {
  reader.push(bytes);
  reader.finish();
  while (reader.next()) {
  }
}

std::vector<Packet> measure_face_codec(Meter& meter, const std::string& name,
                                       const std::vector<FaceFrame>& frames, auto&& make_encoder) {
  std::vector<Packet> packets;
  meter.measure("Encode faces, " + name, [&] {
    auto encoder = make_encoder();
    packets.clear();
    for (const FaceFrame& frame : frames) append(packets, encoder.encode(frame));
    append(packets, encoder.drain());
  });
  meter.measure("Decode faces, " + name, [&] {
    TrackDecoder decoder;
    for (const Packet& packet : packets) static_cast<void>(decoder.decode(packet.bytes));
  });
  return packets;
}

void measure_faces(Meter& meter, int count) {
  const std::vector<FaceFrame> frames = talking_frames(count);
  const auto extended = [&](const std::string& name, const FaceEncoderOptions& options) {
    return measure_face_codec(meter, name, frames,
                              [&] { return FaceEncoder(kTestTrack, options); });
  };
  const Bytes bare = joined(extended("extended", {}));
  extended("DCT", {.transform = Transform::dct});
  extended("learned FIT and PCA", {.pca = true, .two_pass = true, .learn_fit = true});
  IsoJoiner joiner;
  Bytes fba;
  for (const Packet& packet :
       measure_face_codec(meter, "iso", frames, [] { return IsoEncoder(kTestTrack); }))
    append(fba, joiner.add(packet.bytes));
  append(fba, joiner.finish());
  meter.measure("Split a bare extended stream", [&] { read_whole(FaceSplitter(), bare); });
  meter.measure("Split .fba", [&] { read_whole(IsoSplitter(), fba); });

  std::array<std::string, 3> texts{fap_text_header(25, count), fap_csv_header(), ""};
  for (int index = 0; index < count; ++index) {
    texts[0] += fap_text_frame(index, frames[index].faps);
    texts[1] += fap_csv_row(0.04 * index, frames[index].faps);
    texts[2] += fap_json_line(0.04 * index, frames[index].faps);
  }
  for (std::uint8_t form = 0; const std::string name : {".fap", "CSV", "JSON Lines"}) {
    const Bytes text = bytes_of(texts.at(form));
    meter.measure("Read " + name, [&] { read_whole(FapTextReader(FapTextFormat{form}), text); });
    ++form;
  }
}

/// A square with nodes along its outline and strewn inside, about 12 pixels apart.
std::shared_ptr<Topology> strewn_mesh(int count) {
  const int last = static_cast<int>(std::lround(std::sqrt(count))) - 1;
  auto topology = std::make_shared<Topology>();
  const auto add = [&](int x, int y) {
    topology->origins.push_back({static_cast<float>(x), static_cast<float>(y)});
  };
  for (int step = 0; step < last; ++step) add(12 * step, 0);
  for (int step = 0; step < last; ++step) add(12 * last, 12 * step);
  for (int step = last; step > 0; --step) add(12 * step, 12 * last);
  for (int step = last; step > 0; --step) add(0, 12 * step);
  std::mt19937 random(1);
  const auto near = [&](int step) { return 12 * step + static_cast<int>(random() % 5) - 2; };
  for (int row = 1; row < last; ++row) {
    for (int column = 1; column < last; ++column) add(near(column), near(row));
  }
  topology->boundary_nodes = 4 * last;
  topology->triangles = triangulate(topology->origins, topology->boundary_nodes);
  return topology;
}

void measure_meshes(Meter& meter, int nodes) {
  const std::vector<MeshFrame> frames = made_motion(strewn_mesh(nodes), 25, 0.1F);
  std::vector<Packet> packets;
  for (const MeshSyntax syntax : {MeshSyntax::extended, MeshSyntax::iso}) {
    const std::string name = syntax == MeshSyntax::iso ? "iso" : "extended";
    meter.measure("Encode meshes, " + name, [&] { packets = encode_meshes(frames, {syntax}); });
    meter.measure("Decode meshes, " + name, [&] { decode_meshes(packets); });
  }
  IsoMeshJoiner joiner;
  Bytes bare;
  for (const Packet& packet : packets) append(bare, joiner.add(packet.bytes));
  append(bare, joiner.finish());
  meter.measure("Split a bare iso mesh stream", [&] {
    IsoMeshSplitter splitter;
    ByteSpan rest = bare;
    while (const auto plane = splitter.next(rest, true)) rest = rest.subspan(plane->size);
  });
  Bytes text;
  for (int index = 0; const MeshFrame& frame : frames)
    append(text, bytes_of(mesh_json_line(index++, frame)));
  meter.measure("Read mesh JSON Lines", [&] { read_whole(MeshTextReader(), text); });
  meter.measure("Write and read mesh buffers", [&] {
    MeshBufferReader reader;
    for (const MeshFrame& frame : frames) reader.read(write_mesh_buffer(frame));
  });
  std::string region;
  for (int point = 0; point < nodes; ++point) {
    const double angle = 2 * std::numbers::pi * point / nodes;
    const double radius = 3000 + 300 * std::sin(9 * angle);
    region += number_text(4000 + radius * std::cos(angle)) + "," +
              number_text(4000 + radius * std::sin(angle)) + " ";
  }
  meter.measure("Read a region", [&] { check_region(parse_region(region), 8000, 8000); });
}

void add_dabs(const Square& square, int side, Strokes& strokes) {  // NOLINT(misc-no-recursion)
  if (square.x >= side || square.y >= side) return;
  if (square.side == 16) {
    strokes.moves.push_back({square, Origin::canvas, {5, -3}});
    strokes.dabs.push_back({square, 9, {{{12, -3}}}});
    return;
  }
  for (int index = 0; index < 4; ++index) add_dabs(square.quarter(index), side, strokes);
}

void measure_pictures(Meter& meter, int pixels) {
  const int side = static_cast<int>(std::sqrt(pixels));
  const Picture picture = made_texture({0, 0, side, side})->picture;
  Bytes code;
  meter.measure("Encode a still", [&] { code = encode_still(picture.view(), pixels / 16); });
  meter.measure("Decode a still", [&] { decode_still(code); });
  Strokes strokes;
  add_dabs(root_square(side, side), side, strokes);
  RangeEncoder encoder;
  StrokeModel(side, side).encode(strokes, encoder);
  code = encoder.finish();
  meter.measure("Decode a retouch of all of it", [&] {
    RangeDecoder decoder(code);
    Canvas(picture).apply(StrokeModel(side, side).decode(decoder));
  });
}

Head wavy_sheet(int vertices) {
  const int side = static_cast<int>(std::sqrt(vertices));
  Head head;
  for (int vertex = 0; vertex < side * side; ++vertex) {
    const Vec2 at = Eigen::Vector2i(vertex % side, vertex / side).cast<float>() / 20;
    head.add_vertex({at.x(), -at.y(), std::sin(at.sum())}, Part::skin);
    if (vertex % 4 == 0) head.rig.shifts[3].push_back({vertex, {0, -1, 0}});
  }
  head.add_grid(0, side, side, false);
  head.texture = Texture(Plane<Texel>(16, 16, 0xFF808080), 1);
  head.fapus = {1, 2, 3, 4, 5};
  return head;
}

void measure_models(Meter& meter, int vertices) {
  const Head head = wavy_sheet(vertices);
  Bytes code;
  meter.measure("Encode a whole head", [&] { code = define_whole_head(head); });
  meter.measure("Decode a whole head", [&] { head_of_definition(code); });

  ModelScratch scratch;
  const auto read = [&](const std::string& job, const std::string& path) {
    meter.measure("Read " + job, [&] { read_without_pictures(path); });
  };
  for (const std::string extension : {".glb", ".obj"}) {
    std::string path;
    for (const auto& [name, bytes] : model_files(model_of(head), "a" + extension))
      path = scratch.write(name, std::string(bytes.begin(), bytes.end()));
    read(extension, path);
  }
  std::string points;
  std::string indices;
  for (int index = 0; const Vec3& at : head.vertices) {
    points += number_text(at.x()) + " " + number_text(at.y()) + " " + number_text(at.z()) + "\n";
    indices += to_string(index++) + " ";
  }
  std::string ply_faces;
  std::string vrml_faces;
  for (const auto& [a, b, c] : head.triangles) {
    const std::string corners = to_string(a) + " " + to_string(b) + " " + to_string(c);
    ply_faces += "3 " + corners + "\n";
    vrml_faces += corners + " -1\n";
  }
  read(".ply", scratch.write("a.ply", "ply\nformat ascii 1.0\nelement vertex " +
                                          to_string(head.vertices.size()) +
                                          "\nproperty float x\nproperty float y\nproperty float z\n"
                                          "element face " +
                                          to_string(head.triangles.size()) +
                                          "\nproperty list uchar int vertex_indices\nend_header\n" +
                                          points + ply_faces));
  read("VRML", scratch.write("a.wrl",
                             "#VRML V2.0 utf8\nShape { geometry DEF F IndexedFaceSet { "
                             "coord Coordinate { point [" +
                                 points + "] } coordIndex [" + vrml_faces + "] } }"));
  read(".fdp", scratch.write("a.fdp",
                             "<xfdp><fapu ES0='1' IRISD0='1' ENS0='1' MNS0='1' MW0='1'/>"
                             "<mesh file='a.wrl'/><fdp name='2.1' index='1' affects='F'>"
                             "<indices>" +
                                 indices +
                                 "</indices><influence weight='1' "
                                 "fap='2' type='RaisedCosInfluenceSph'/></fdp></xfdp>"));
}

void measure_speech(Meter& meter, int lines) {
  const Bytes pho = bytes_of(repeated("b 62\na 127 48 170\n", lines / 2));
  meter.measure("Read .pho", [&] { lip_track_of(read_pho_text(pho)); });
  const Bytes script = bytes_of(repeated("I am <FAP 2 1 60 1 0 400 3> glad. ", lines));
  meter.measure("Read bookmarks, all on one line", [&] { read_whole(ScriptReader(), script); });
  Bytes words;
  for (int word = 0; word < lines; ++word)
    append(words, bytes_of(to_string(word) + " " + to_string(word) + ".5 word\n"));
  meter.measure("Read word times", [&] { static_cast<void>(WordTimes(words)); });
}

void measure_tables(Meter& meter, int terms) {
  const Bytes fit =
      bytes_of("node a: 3 4\nnode b: 5\n" +
               repeated("link a -> b\n 5 = F3 + 2 * F4 + F3^2 + F3 * F4 + 1\n", terms / 5));
  meter.measure("Read a FIT table", [&] { parse_fit(fit); });
  std::string text;
  for (int term = 0; term < terms / 10; ++term) {
    if (term % 10 == 0) text += "unit u" + to_string(term) + "\n";
    text += "  fap " + std::string(fap_spec(3 + term % 10).name) + " 100\n";
  }
  const Bytes units = bytes_of(text);
  meter.measure("Read units", [&] { parse_units(units); });
}

void measure_all() {
  struct Group {
    void (*measure)(Meter&, int);
    int usual;
    std::string unit;
  };
  std::cout << "| Job | Usual size | ms | ms at 10x | Ratio | MB | MB at 10x |\n"
               "|---|---|--:|--:|--:|--:|--:|\n";
  for (const auto& [measure, usual, unit] : {Group{measure_faces, 1500, "frames"},
                                             {measure_meshes, 1000, "nodes"},
                                             {measure_pictures, 80'000, "pixels"},
                                             {measure_models, 20'000, "vertices"},
                                             {measure_speech, 5000, "entries"},
                                             {measure_tables, 500, "terms"}}) {
    Meter meter;
    measure(meter, usual);
    measure(meter, 10 * usual);
    meter.print_rows(to_string(usual) + " " + unit);
  }
}

}  // namespace
}  // namespace snhc::test

int main() try {
  snhc::test::measure_all();
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
