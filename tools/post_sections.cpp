#include "post_sections.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "analysis/band.h"
#include "analysis/section.h"
#include "flow/discharges.h"
#include "stages/lattice_file.h"
#include "stages/post_file.h"
#include "stages/run_file.h"

namespace mldpm {
namespace {

/// Each sample's frame is the nearest in time: a dynamic run takes it at a whole step. Of equals, the last.
std::vector<std::size_t> frames_of_samples(const hdf5::Group& run, const std::vector<Sample>& samples) {
    std::vector<double> times(count_frames(run));
    for (std::size_t k = 0; k < times.size(); ++k) {
        times[k] = run.group("frames").group(std::to_string(k)).number("time");
    }
    std::vector<std::size_t> frames;
    for (const Sample& sample : samples) {
        const auto nearest = std::ranges::min_element(times.rbegin(), times.rend(), {}, [&](double reached) {
            return std::abs(reached - sample.time.value_or(0));
        });
        frames.push_back(static_cast<std::size_t>(times.rend() - nearest) - 1);
    }
    return frames;
}

/// Turns a specimen so that its sections are normal to its axis, and their upright is y.
Mesh seen_along_z(Mesh mesh) {
    std::ranges::transform(mesh.nodes, mesh.nodes.begin(), [](Vec3 node) {
        return Vec3{node.x, -node.z, node.y};
    });
    return mesh;
}

FrameSection picture_of(const Frame& frame, const Section& section, const Case& resolved,
                        std::optional<double> band_width, const char* upright_axis) {
    const bool dry = resolved.test.drainage == Drainage::dry;
    // A smooth plane can slip without opening at all.
    const bool shows_slip = !resolved.joints.empty() || !resolved.bedding.empty();
    return {.time = frame.time,
            .displacement = frame.displacement,
            .stage = frame.stage,
            .band_width = band_width,
            .x = section.x(),
            .z = section.z(),
            .crack_opening = section.of_facets(frame.crack_opening),
            .crack_slip = shows_slip ? section.of_facets(frame.crack_slip) : std::vector<float>(),
            .pressure = dry ? std::vector<float>() : section.of_tets(frame.pressure),
            .upright_axis = upright_axis};
}

/// Draws a bore's crack at half the height, in the frame in which it is widest open.
void draw_plan(const hdf5::Group& run, const Mesh& mesh, const Case& resolved, const hdf5::Group& output) {
    const auto sum_of = [](const Frame& frame) {
        return std::accumulate(frame.crack_opening.begin(), frame.crack_opening.end(), 0.0);
    };
    Frame widest = read_frame(run, 0);
    for (std::size_t index = 1; index < count_frames(run); ++index) {
        if (Frame frame = read_frame(run, index); sum_of(frame) > sum_of(widest)) {
            widest = std::move(frame);
        }
    }
    write_section(output.make_group("plan"),
                  picture_of(widest, Section(seen_along_z(mesh), section_pixels(1)), resolved, {}, "y"));
}

void draw_last_frame(const hdf5::Group& run, const Mesh& mesh, const Case& resolved, const RunSummary& rig,
                     const hdf5::Group& output) {
    const Frame frame = read_frame(run, count_frames(run) - 1);
    const DualLattice dual = run.has("dual") ? read_dual(run, mesh) : build_dual(mesh);
    write_view(output, view_cracks(mesh, dual, frame, rig.has(trait::splitting)));
    if (rig.has(trait::shear_band)) {
        const std::vector<double> discharges = resolved.test.drainage == Drainage::dry
                                                   ? std::vector<double>()
                                                   : element_discharges(mesh, dual, resolved, rig, frame);
        write_plane_map(output, map_shear_plane(mesh, frame.opening_for_water(), dual, discharges));
    }
}

}  // namespace

void reduce_frames(const hdf5::Group& run, const Case& resolved, const RunSummary& rig, PostSummary& summary,
                   const hdf5::Group* output) {
    const std::size_t frames = count_frames(run);
    const bool sheared = rig.has(trait::shear_band), shows_face = rig.has(trait::splitting);
    if (frames == 0 || (output == nullptr && !sheared)) {
        return;
    }
    Mesh mesh = read_mesh(run);
    if (output != nullptr) {
        draw_last_frame(run, mesh, resolved, rig, *output);
        if (rig.has(trait::bore)) {
            draw_plan(run, mesh, resolved, *output);
        }
    }
    if (shows_face) {
        mesh = seen_along_z(std::move(mesh));
    }
    const std::vector<std::size_t> sampled = frames_of_samples(run, summary.samples);
    // The samples are what figures show, so other frames do not cost them any pixels.
    const Section fine(mesh, section_pixels(sampled.size())), coarse(mesh, section_pixels(frames));

    for (std::size_t index = 0; index < frames; ++index) {
        const bool is_sample = std::ranges::find(sampled, index) != sampled.end();
        if (output == nullptr && !is_sample && index + 1 < frames) {
            continue;
        }
        const Frame frame = read_frame(run, index);
        const auto width = sheared ? std::optional(band_width(mesh, frame.crack_opening)) : std::nullopt;
        for (std::size_t k = 0; k < sampled.size(); ++k) {
            if (sampled[k] == index) {
                summary.samples[k].band_width = width;
            }
        }
        if (frame.time == summary.last.time) {
            summary.last.band_width = width;
        }
        if (output != nullptr) {
            write_section(
                output->make_group("sections").make_group(std::to_string(index)),
                picture_of(frame, is_sample ? fine : coarse, resolved, width, shows_face ? "y" : "z"));
        }
    }
}

}  // namespace mldpm
