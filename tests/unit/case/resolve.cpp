#include "unit/case/helpers.h"

using namespace mldpm;

TEST_CASE("the empty case is the smallest test of the paper") {
    const Case c = resolve({});
    CHECK(c.specimen.shape == "cylinder");
    CHECK(std::vector<double>{c.specimen.diameter, c.specimen.height} == std::vector{5e-4, 5e-4});
    CHECK(std::vector<double>{c.grains.min_diameter, c.grains.max_diameter, c.grains.volume_fraction,
                              c.grains.fractal_exponent,
                              c.grains.surface_spacing} == std::vector{15e-6, 35e-6, 0.55, 2.5, 22.5e-6});
    CHECK(std::vector<double>{c.solid.normal_modulus, c.solid.shear_coupling, c.solid.tensile_strength,
                              c.solid.shear_strength, c.solid.characteristic_length,
                              c.solid.softening_exponent, c.solid.friction, c.solid.density} ==
          std::vector<double>{118600e6, 0.1322, 12e6, 24e6, 1e-3, 0.2, 0.18, 2500});
    CHECK(std::vector<double>{c.pores.biot_coefficient, c.pores.porosity, c.pores.permeability,
                              c.fluid.viscosity, c.fluid.bulk_modulus, c.fluid.density} ==
          std::vector<double>{0.6, 0.0223, 1e-20, 8.9e-4, 2.15e9, 1000});
    CHECK(c.pores.biot_modulus == Approx(61670e6).epsilon(1e-3));
    CHECK(std::vector<double>{c.test.effective_confinement, c.test.inlet_pressure, c.test.outlet_pressure,
                              c.test.velocity, c.test.ramp_time, c.test.static_friction,
                              c.test.kinetic_friction} ==
          std::vector<double>{2.8e6, 1.5e6, 0.5e6, 1e-8, 0, 0.2, 0.15});
    CHECK(c.test.displacement == 24e-6);
    CHECK(c.test.sample_at == std::vector{16e-6, 24e-6});
    CHECK(std::vector<double>{c.solver.damping, c.solver.contact_stiffness,
                              c.solver.kinetic_energy_tolerance} == std::vector<double>{0.3, 1, 0.01});
    CHECK_FALSE(c.solver.steps);
}

TEST_CASE("each choice selects its own enumerator") {
    const auto with = [](std::string_view assignment) { return resolve(from_options({assignment})); };
    CHECK(with("test.drainage=undrained").test.drainage == Drainage::undrained);
    CHECK(with("test.drainage=dry").test.drainage == Drainage::dry);
    CHECK(resolve(from_options({"test.kind=tension", "test.ends=fixed"})).test.ends == Ends::fixed);
    CHECK(resolve(from_options({"test.kind=tension", "test.ends=platens"})).test.ends == Ends::platens);
    CHECK(with("solver.inertia=dynamic").solver.inertia == Inertia::dynamic);
    CHECK(with("solver.kinematics=small-strain").solver.kinematics == Kinematics::small_strain);
    CHECK(with("solver.flow_scheme=crank-nicolson").solver.flow_scheme == FlowScheme::crank_nicolson);
    CHECK(with("solver.flow_scheme=steady").solver.flow_scheme == FlowScheme::steady);
    CHECK(with("solver.flow_solver=auto").solver.flow_solver == FlowSolver::automatic);
    CHECK(with("solver.flow_solver=direct").solver.flow_solver == FlowSolver::direct);
    CHECK(with("solver.flow_solver=multigrid").solver.flow_solver == FlowSolver::multigrid);
}

TEST_CASE("defaults follow the keys that were set") {
    const Case c = resolve(from_options({"specimen.diameter=0.8mm", "grains.min_diameter=7.5um",
                                         "solver.inertia=dynamic", "test.displacement=10um"}));
    CHECK(c.specimen.height == 8e-4);
    CHECK(c.grains.surface_spacing == 11.25e-6);
    CHECK(c.solid.characteristic_length == 0.5e-3);
    CHECK(c.solver.damping == 0);
    CHECK(c.test.sample_at == std::vector{8e-6});
    CHECK(resolve(from_options({"test.displacement=2um"})).test.sample_at == std::vector{2e-6});
    CHECK(resolve(from_options({"test.displacement=0.024mm"})).test.sample_at == std::vector{16e-6, 24e-6});
    CHECK(resolve(from_options({"test.sample_at=[]"})).test.sample_at == std::vector{16e-6, 24e-6});
}

TEST_CASE("a compression stands a tall core between platens, and lets a short one slide") {
    const auto pressed = [](std::string_view shape, std::string_view size) {
        return resolve(from_options({"test.kind=compression", shape, size}));
    };
    const Case core = pressed("specimen.shape=cylinder", "specimen.diameter=0.3mm");
    CHECK(core.specimen.height == 0.6e-3);
    CHECK(core.test.ends.value() == Ends::platens);
    CHECK(pressed("specimen.diameter=0.2mm", "specimen.height=0.3mm").test.ends.value() == Ends::platens);
    CHECK(pressed("specimen.diameter=0.2mm", "specimen.height=0.29mm").test.ends.value() == Ends::sliding);
    CHECK(pressed("specimen.shape=box", "specimen.size=[1mm,2mm,3mm]").test.ends.value() == Ends::platens);
    CHECK(pressed("specimen.shape=box", "specimen.size=[1mm,3mm,3mm]").test.ends.value() == Ends::sliding);
}

TEST_CASE("an automatic fine zone is as wide as the larger specimens were found to need") {
    const auto width = [](std::string_view diameter) {
        return resolve(from_options({"grains.fine_width=Auto", diameter})).grains.fine_width;
    };
    CHECK(width("specimen.diameter=3.2mm") == 390e-6);
    CHECK(width("specimen.diameter=6.4mm") == 630e-6);
    CHECK(width("specimen.diameter=0.2mm") == 70e-6);  // two of the largest grains
}

TEST_CASE("the Biot modulus follows the rock, its layers and the fluid") {
    // With b = 1 the grains are rigid, and only the fluid stores anything.
    const Case rigid =
        resolve(from_options({"pores.biot_coefficient=1", "pores.porosity=0.1", "fluid.bulk_modulus=1MPa"}));
    CHECK(rigid.pores.biot_modulus == Approx(10e6));

    Settings layered = from_options({"bedding.spacing=1mm", "bedding.thickness=0.1mm", "pores.porosity=0.2",
                                     "bedding.normal_modulus=3GPa"});
    // The layers' grains have a bulk modulus of 1 GPa / (1 - b).
    CHECK(resolve(layered).bedding.at(0).pores.biot_modulus == Approx(1 / (0.4 / 2.5e9 + 0.2 / 2.15e9)));
    override_with(layered, from_options({"pores.biot_modulus=5GPa"}));
    CHECK(resolve(layered).bedding.at(0).pores.biot_modulus == 5e9);
}

TEST_CASE("other kinds of test start without pressures and leave the rest to the run") {
    for (const char* kind : {"tension", "compression", "hydrostatic", "consolidation"}) {
        CAPTURE(kind);
        const Test test = resolve(from_options({fmt::format("test.kind={}", kind)})).test;
        CHECK(std::vector<double>{test.effective_confinement.value_or(0), test.inlet_pressure.value_or(0),
                                  test.outlet_pressure.value_or(0)} == std::vector<double>{0, 0, 0});
        CHECK_FALSE((test.displacement || test.sample_at || test.load || test.duration));
    }
}

TEST_CASE("a key of another kind of test is no part of the case") {
    const Case c = resolve(from_options({"test.kind=hydrostatic", "test.displacement=1um",
                                         "test.sample_at=2um", "test.kinetic_friction=0.9"}));
    CHECK(differences(c, resolve(from_options({"test.kind=hydrostatic"}))).empty());
    CHECK_FALSE(c.test.displacement);
}

TEST_CASE("a matrix may be impermeable and uncoupled") {
    const Pores pores = resolve(from_options({"pores.permeability=0 mD", "pores.biot_coefficient=0"})).pores;
    CHECK(pores.permeability == 0);
    CHECK(pores.biot_coefficient == 0);
}

TEST_CASE("keys that contradict each other are both named") {
    check_file_refused("[test]\nsample_at = [\"30 um\"]",
                       {"rock.toml:2: test.sample_at", "the default test.displacement = \"24 um\""});
    check_file_refused("[test]\nstatic_friction = 0.1",
                       {"rock.toml:2:", "kinetic_friction", "static_friction"});
    check_options_refused({"grains.min_diameter=35um"}, {"grains.min_diameter", "grains.max_diameter"});
    check_options_refused({"test.drainage=undrained", "solver.flow_scheme=steady"}, {"undrained", "steady"});
    check_options_refused({"test.kind=consolidation", "solver.flow_scheme=steady"},
                          {"consolidation", "steady"});
    check_options_refused({"test.kind=consolidation", "test.drainage=dry"}, {"consolidation", "dry"});
    check_options_refused({"test.kind=consolidation", "test.drainage=undrained"},
                          {"consolidation", "undrained"});
    CHECK_NOTHROW(resolve(from_options({"test.static_friction=0.15"})));
}

TEST_CASE("the dimensions of another shape are ignored only if they are clearly left over") {
    check_options_refused({"specimen.size=[1mm,1mm,1mm]"}, {"specimen.size", "specimen.shape to box"});
    check_options_refused({"specimen.shape=box", "specimen.diameter=1mm"},
                          {"specimen.diameter", "specimen.size"});
    const Case c =
        resolve(from_options({"specimen.diameter=1mm", "specimen.shape=box", "specimen.size=[3mm,1mm,2mm]"}));
    CHECK(c.specimen.size == std::array{3e-3, 1e-3, 2e-3});
    CHECK(c.specimen.diameter == 0);
}

TEST_CASE("an imported mesh needs its file and its smallest grain") {
    check_options_refused({"specimen.shape=ldpm-mesh", "grains.min_diameter=6mm"}, {"needs specimen.file"});
    Settings settings = from_options({"specimen.shape=ldpm-mesh", "specimen.file=/box"});
    check_refused([&] { return resolve(settings); }, {"needs grains.min_diameter"});
    override_with(settings, from_options({"grains.min_diameter=6mm"}));
    CHECK(resolve(settings).specimen.unit == 1e-3);
    override_with(settings, from_options({"specimen.unit=in"}));
    CHECK(resolve(settings).specimen.unit == 0.0254);
}

TEST_CASE("later settings must agree with the mesh") {
    const Case meshed = resolve(from_options({"specimen.diameter=0.8mm"}));
    CHECK_NOTHROW(
        check_fits_mesh(meshed, from_options({"specimen.height=800um", "grains.surface_spacing=22.5um",
                                              "solid.friction=0.3", "test.kind=tension"})));
    check_refused([&] { check_fits_mesh(meshed, from_file("[specimen]\ndiameter = \"0.5 mm\"")); },
                  {"rock.toml:2: specimen.diameter = \"0.5 mm\"", "\"0.8 mm\""});
    for (const std::string_view assignment :
         {"specimen.seed=2", "specimen.shape=box", "grains.max_diameter=30um"}) {
        check_refused([&] { check_fits_mesh(meshed, from_options({assignment})); },
                      {assignment.substr(0, assignment.find('='))});
    }
}

TEST_CASE("differences list each key with both values") {
    const auto found =
        differences(resolve({}), resolve(from_options({"solid.friction=0.3", "solver.steps=10"})));
    REQUIRE(found.size() == 2);
    CHECK(std::vector{found[0].key, found[0].first, found[0].second} ==
          std::vector<std::string>{"solid.friction", "0.18", "0.3"});
    CHECK(std::vector{found[1].key, found[1].first, found[1].second} ==
          std::vector<std::string>{"solver.steps", "not set", "10"});
}

TEST_CASE("injection has a pump and an outlet, but no inlet pressure") {
    const Test test =
        resolve(from_options({"test.kind=injection", "test.flow_rate=6mL/min", "test.pump_volume=0mL",
                              "test.duration=2s", "test.effective_confinement=3MPa",
                              "test.outlet_pressure=1MPa", "test.inlet_pressure=2MPa"}))
            .test;
    CHECK(test.flow_rate == 1e-7);
    CHECK(test.pump_volume == 0.0);
    CHECK(test.duration == 2.0);
    CHECK(test.effective_confinement == 3e6);
    CHECK(test.outlet_pressure == 1e6);
    CHECK_FALSE(test.inlet_pressure.has_value());
    check_options_refused({"test.kind=injection", "test.drainage=dry"}, {"injection", "\"drained\""});
    check_options_refused({"test.kind=injection", "solver.flow_scheme=steady"}, {"injection", "storage"});
}
