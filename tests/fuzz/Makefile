# Builds the fuzz targets from the few sources that they need. run.sh calls this from the build folder.
ROOT := $(dir $(lastword $(MAKEFILE_LIST)))../..
VPATH := $(ROOT)
CXX := clang++
CXXFLAGS := -std=c++20 -O1 -gline-tables-only -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
	-D_GLIBCXX_ASSERTIONS $(shell pkg-config --cflags tomlplusplus) -I$(ROOT)/libs -MMD -MP

objects = $(patsubst $(ROOT)/%.cpp,%.o,$(wildcard $(patsubst %,$(ROOT)/libs/%.cpp,$(1))))

all: quantity case_text ldpm_mesh
case_text: $(call objects,case/*)
ldpm_mesh: $(call objects,import/ldpm_mesh import/number_rows import/text_lines system/input system/descriptor \
	lattice/mesh lattice/dual lattice/tessellation system/memory core/progress)

quantity case_text ldpm_mesh: %: tests/fuzz/%.o $(call objects,core/number core/text core/units)
	$(CXX) $(CXXFLAGS) $^ $(shell pkg-config --libs fmt tomlplusplus) -o $@

%.o: %.cpp
	mkdir -p $(@D)
	$(CXX) $(CXXFLAGS) -c $< -o $@

-include $(wildcard */*/*.d)
