// TetGen and the child process that it runs in.
#include <csignal>
#include <cstdio>
#include <cstdlib>

#include "core/error.h"
#include "mesostructure/tetrahedralise.h"
#include "system/child_process.h"
#include "unit/catch.h"

using namespace mldpm;

namespace {

template <typename Call>
void check_fails(const Call& call, const std::string& cause) {
    std::string message = "no failure";
    try {
        static_cast<void>(call());
    } catch (const Failure& failure) {
        message = failure.what();
    }
    INFO(message);
    CHECK(message.find(cause) != std::string::npos);
}

void check_child_fails(const std::function<void()>& work, const std::string& cause) {
    const auto without_result = [&] {
        work();
        return std::string();
    };
    check_fails([&] { return run_in_child("The child", 1, without_result); }, "The child failed: " + cause);
}

}  // namespace

TEST_CASE("a child's result arrives whole, however much it prints") {
    const std::string bytes(1'000'000, '\0');
    const bool whole = bytes == run_in_child("The child", 10, [&] {
                           std::puts(std::string(1'000'000, 'x').c_str());
                           return std::string(bytes);
                       });
    CHECK(whole);
}

TEST_CASE("every way for a child to fail becomes a message") {
    check_child_fails([] { throw Failure("no way"); }, "no way.");
    check_child_fails([] { throw std::bad_alloc(); }, "it ran out of memory");
    check_child_fails([] { std::_Exit(3); }, "it left with status 3");
    check_child_fails([] { std::_Exit(0); }, "it left with status 0 and no result");
    check_child_fails([] { std::raise(SIGKILL); }, "it was killed");
    check_child_fails(
        [] {
            std::printf("last\n  words");
            std::raise(SIGSEGV);
        },
        "it crashed (Segmentation fault), after printing \"last words\"");
    check_child_fails(
        [] {
            for (const volatile bool forever = true; forever;) {
            }
        },
        "it did not finish in 1 s");
}

TEST_CASE("TetGen fills a surface with the points given, or says why not") {
    std::vector<Vec3> nodes{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0.2, 0.2, 0.2}};
    std::vector<std::array<Index, 3>> triangles{{1, 2, 3}, {0, 2, 3}, {0, 1, 3}, {0, 1, 2}};
    const auto call = [&] { return tetrahedralise(nodes, triangles); };
    SECTION("sound") {
        CHECK(call().size() == 4);
    }
    SECTION("not convex") {
        triangles[0] = {1, 2, 4};
        triangles.insert(triangles.end(), {{2, 3, 4}, {1, 3, 4}});
        CHECK(mesh_volume({nodes, {}, call(), 0}) == Approx(0.6 / 6).epsilon(1e-14));
    }
    SECTION("a point twice, or outside") {
        nodes.push_back(GENERATE(Vec3{0.2, 0.2, 0.2}, Vec3{2, 2, 2}));
        check_fails(call, "left out 1 of 6 nodes");
    }
    SECTION("an open surface") {
        triangles.pop_back();
        check_fails(call, "not enclosed");
    }
    SECTION("a surface that cuts itself") {
        nodes.insert(nodes.end(), {{2, 0.3, 0.2}, {0.3, 2, 0.2}, {0.2, 0.3, 2}});
        triangles.insert(triangles.end(), {{5, 6, 7}, {4, 6, 7}, {4, 5, 7}, {4, 5, 6}});
        check_fails(call, "the surface cuts itself");
    }
    SECTION("a twisted prism, which no tetrahedra fill without a further point") {
        nodes.clear();
        triangles = {{0, 2, 4}, {1, 3, 5}};
        for (Index k = 0; k < 6; ++k) {
            const double angle = M_PI / 3 * k - (k % 2) * M_PI / 6;
            nodes.push_back({std::cos(angle), std::sin(angle), 1.0 * (k % 2)});
            triangles.push_back(k % 2 == 0 ? std::array{k, (k + 2) % 6, (k + 3) % 6}
                                           : std::array{k - 1, k, (k + 2) % 6});
        }
        check_fails(call, "points of the 6 given");
    }
}
