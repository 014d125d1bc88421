#include "stages/summary.h"

#include <cmath>

#include "unit/catch.h"

using mldpm::Summary;

TEST_CASE("a summary keeps its order and leaves out what does not apply") {
    const Summary inner = Summary().add("third", 1.0 / 3).add("tiny", 1e-20);
    CHECK(Summary()
              .add("steps", std::size_t{5'000'000'000})
              .add("absent", std::optional<double>())
              .add("undefined", std::nan(""))
              .add("infinite", HUGE_VAL)
              .add("list", std::vector{inner, Summary()})
              .json() ==
          R"({"steps": 5000000000, "list": [{"third": 0.3333333333333333, "tiny": 1e-20}, {}]})");
}

TEST_CASE("any text makes valid JSON") {
    CHECK(Summary().add("file", std::string("a\"b\\\n\xE4")).json() == "{\"file\": \"a\\\"b\\\\\\n\uFFFD\"}");
}
