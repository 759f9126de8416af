/* The one table of keys: KEY(its name in the code, the members of its key_row). Checking, the
 * defaults, the resolved deck and the manual all follow it.
 *
 * Each axis of the grid has four keys in a row: least value, greatest value, count and list. The
 * keys of a sweep's second axis follow those of its first, in the same order. */
KEY(TITLE, "title", GROUP_RUN, ETAWAKE_TEXT, .meaning = "A label for the result")
KEY(OUTPUT, "output", GROUP_RUN, ETAWAKE_TEXT, .names_a_file = true,
    .meaning = "The result file; by default the deck's name with .h5, in the working directory")
KEY(FIELDS, "fields", GROUP_RUN, ETAWAKE_KEYWORD, .list = true, .keywords = field_names,
    .meaning = "What else to store: induced potential, electric field, charge density")
KEY(UNITS, "units", GROUP_RUN, ETAWAKE_KEYWORD, .keywords = unit_names, .fallback = "normalized",
    .meaning = "Any consistent units, or SI")

KEY(SPEED, "speed", GROUP_PARTICLE, .range = &not_negative, .required = true, .unit = "m/s",
    .meaning = "Speed towards +x (SI: m/s)")
KEY(MACH, "mach", GROUP_PARTICLE, .range = &not_negative, .replaces = KEY_SPEED,
    .meaning = "The speed divided by the ion sound speed")
KEY(ENERGY_EV, "energy_ev", GROUP_PARTICLE, .range = &not_negative, .added = true,
    .replaces = KEY_SPEED, .rival = KEY_MACH, .units = SI, .unit = "eV",
    .meaning = "In place of speed: the kinetic energy in electronvolts; needs mass_amu")
KEY(PARTICLE_MASS, "mass_amu", GROUP_PARTICLE, .range = &positive, .added = true, .units = SI,
    .unit = "u",
    .meaning = "The mass in atomic mass units; turns on the drag and stopping power, including "
               "close collisions")
KEY(CHARGE, "charge", GROUP_PARTICLE, .range = &not_zero, .fallback = "1", .unit = "e",
    .meaning = "The particle's charge; a dust grain's default is its floating charge (SI: "
               "elementary charges)")
KEY(RADIUS, "radius", GROUP_PARTICLE, .range = &positive, .added = true, .units = SI, .unit = "m",
    .meaning = "The radius of a dust grain, in metres; turns on the floating charge and ion drag, "
               "and speed then defaults to 0")
KEY(K_MAX, "k_max", GROUP_PARTICLE, .range = &cutoff, .unit = "1/m",
    .meaning = "The drag's cut-off wavenumber; turns on the drag, and a species' own k_max "
               "overrides it (SI: 1/m)")
KEY(SIGMA_X, "sigma_x", GROUP_PARTICLE, .range = &positive, .added = true, .unit = "m",
    .meaning = "The rms length along x of a Gaussian bunch with the given total charge; round "
               "without sigma_perp (SI: m)")
KEY(SIGMA_PERP, "sigma_perp", GROUP_PARTICLE, .range = &positive, .added = true, .unit = "m",
    .meaning = "The bunch's rms size along y and along z; round without sigma_x (SI: m)")

KEY(NAME, "name", GROUP_SPECIES, ETAWAKE_TEXT,
    .meaning = "A label, by which --set and &sweep can pick the species")
KEY(MODEL, "model", GROUP_SPECIES, ETAWAKE_KEYWORD, .fallback = "maxwellian",
    .meaning = "The model of the species' dielectric response")
KEY(ROLE, "role", GROUP_SPECIES, ETAWAKE_KEYWORD, .added = true, .keywords = role_names,
    .meaning = "Whether it counts as electrons or ions in the sound speed; by default electrons if "
               "'static', 'fermi' or (in SI) negative and light")
KEY(OMEGA_P, "omega_p", GROUP_SPECIES, .is_parameter = true, .range = &positive, .required = true,
    .units = NORMALIZED, .unit = "1/s", .meaning = "Plasma frequency")
KEY(V_TH, "v_th", GROUP_SPECIES, .is_parameter = true, .range = &not_negative, .required = true,
    .units = NORMALIZED, .unit = "m/s",
    .meaning = "Thermal speed sqrt(T/m), or a Lorentzian's half width; 0 is the cold fluid")
KEY(K_DEBYE, "k_debye", GROUP_SPECIES, .is_parameter = true, .range = &not_negative,
    .required = true, .units = NORMALIZED, .unit = "1/m",
    .meaning = "Inverse Debye length; 0 turns the species off")
KEY(OMEGA_C, "omega_c", GROUP_SPECIES, .is_parameter = true, .range = &not_negative, .added = true,
    .fallback = "0", .units = NORMALIZED, .unit = "1/s",
    .meaning = "Cyclotron frequency; the field is along x unless &background gives a direction")
KEY(V_FERMI, "v_fermi", GROUP_SPECIES, .is_parameter = true, .range = &positive, .required = true,
    .added = true, .units = NORMALIZED, .unit = "m/s", .meaning = "Fermi speed")
KEY(K_FERMI, "k_fermi", GROUP_SPECIES, .is_parameter = true, .range = &positive, .required = true,
    .added = true, .units = NORMALIZED, .unit = "1/m",
    .meaning = "Fermi wavenumber, m v_fermi/hbar")
KEY(THETA, "theta", GROUP_SPECIES, .is_parameter = true, .range = &not_negative, .required = true,
    .added = true, .units = NORMALIZED, .meaning = "Temperature divided by the Fermi energy")
KEY(DENSITY, "density", GROUP_SPECIES, .range = &positive, .required = true, .units = SI,
    .unit = "1/m^3", .meaning = "Particles per cubic metre")
KEY(TEMPERATURE_EV, "temperature_ev", GROUP_SPECIES, .range = &not_negative, .required = true,
    .units = SI, .unit = "eV", .meaning = "Temperature in electronvolts; 0 is the cold fluid")
KEY(TEMPERATURE_K, "temperature_k", GROUP_SPECIES, .range = &not_negative,
    .replaces = KEY_TEMPERATURE_EV, .rival = KEY_TEMPERATURE_RATIO, .units = SI, .unit = "K",
    .meaning = "Temperature in kelvins")
KEY(TEMPERATURE_RATIO, "temperature_ratio", GROUP_SPECIES, .range = &positive, .added = true,
    .replaces = KEY_V_TH, .rival = KEY_TEMPERATURE_EV,
    .meaning = "In place of v_th or a temperature: the electron temperature divided by this "
               "species' temperature")
KEY(MASS_AMU, "mass_amu", GROUP_SPECIES, .range = &positive, .required = true, .units = SI,
    .unit = "u", .if_moving = true,
    .meaning = "Mass in atomic mass units; an electron has 5.4858e-4, the default for 'fermi'")
KEY(CHARGE_NUMBER, "charge_number", GROUP_SPECIES, .range = &not_zero, .units = SI,
    .meaning =
        "Charge in elementary charges; by default -1 if role or model says electrons, otherwise 1")
KEY(TEMPERATURE_PERP_EV, "temperature_perp_ev", GROUP_SPECIES, .range = &positive, .added = true,
    .units = SI, .unit = "eV", .replaces = KEY_V_TH_PERP,
    .meaning = "In place of v_th_perp: the perpendicular temperature in electronvolts")
KEY(TEMPERATURE_PERP_K, "temperature_perp_k", GROUP_SPECIES, .range = &positive, .added = true,
    .rival = KEY_TEMPERATURE_PERP_EV, .units = SI, .unit = "K", .replaces = KEY_V_TH_PERP,
    .meaning = "The perpendicular temperature in kelvins")
KEY(KAPPA, "kappa", GROUP_SPECIES, .is_parameter = true, .range = &tail, .required = true,
    .meaning = "Index of the power-law tail")
KEY(V_TH_PERP, "v_th_perp", GROUP_SPECIES, .is_parameter = true, .range = &positive, .unit = "m/s",
    .meaning = "Thermal speed perpendicular to axis or the magnetic field; with collisions it "
               "needs a magnetic field (SI: m/s)")
KEY(DRIFT, "drift", GROUP_SPECIES, .is_parameter = true, .range = &any, .fallback = "0",
    .unit = "m/s", .meaning = "Mean velocity towards +x (SI: m/s)")
KEY(COLLISION_RATE, "collision_rate", GROUP_SPECIES, .is_parameter = true, .range = &not_negative,
    .fallback = "0", .unit = "1/s",
    .meaning = "Rate of BGK collisions with neutrals; above 0 for 'field_driven' (SI: 1/s)")
KEY(DRIFT_Y, "drift_y", GROUP_SPECIES, .is_parameter = true, .range = &any, .added = true,
    .fallback = "0", .unit = "m/s", .meaning = "Mean velocity towards +y (SI: m/s)")
KEY(DRIFT_Z, "drift_z", GROUP_SPECIES, .is_parameter = true, .range = &any, .added = true,
    .fallback = "0", .unit = "m/s", .meaning = "Mean velocity towards +z (SI: m/s)")
KEY(AXIS, "axis", GROUP_SPECIES, .is_parameter = true, .range = &any, .list = true, .added = true,
    .meaning = "The direction to which v_th applies, as three numbers; by default 1, 0, 0")
KEY(FLOW_MACH, "flow_mach", GROUP_SPECIES, .range = &any, .added = true, .replaces = KEY_DRIFT,
    .meaning = "In place of drift: the flow speed towards -x, divided by the ion sound speed")
KEY(SPECIES_K_MAX, "k_max", GROUP_SPECIES, .range = &cutoff, .added = true, .unit = "1/m",
    .if_moving = true,
    .meaning = "The cut-off wavenumber for this species' share of the drag (SI: 1/m)")
KEY(TABLE_FILE, "file", GROUP_SPECIES, ETAWAKE_TEXT, .added = true, .if_table = true,
    .names_a_file = true,
    .meaning = "A file of the velocity distribution, with columns named like the keys below; "
               "relative to the deck's folder")
KEY(V, "v", GROUP_SPECIES, COLUMN, .unit = "m/s",
    .meaning = "The speed in each row of an isotropic table (SI: m/s)")
KEY(ENERGY, "energy", GROUP_SPECIES, COLUMN, .unit = "eV",
    .meaning = "In place of v: the kinetic energy, v^2/2 (SI: eV)")
KEY(V_X, "v_x", GROUP_SPECIES, COLUMN, .unit = "m/s",
    .meaning = "The velocity along x in each row (SI: m/s)")
KEY(V_PERP, "v_perp", GROUP_SPECIES, COLUMN, .unit = "m/s",
    .meaning = "The speed across x in each row; needs v_x (SI: m/s)")
KEY(F, "f", GROUP_SPECIES, COLUMN,
    .meaning = "The phase-space density in each row, with any normalisation")
KEY(DN, "dn", GROUP_SPECIES, COLUMN,
    .meaning =
        "In place of f: the particles per unit of the table's coordinates, as in a histogram")

KEY(MAGNETIC_FIELD, "magnetic_field", GROUP_BACKGROUND, .range = &any, .added = true, .units = SI,
    .unit = "T",
    .meaning = "The strength of a uniform field, in tesla; it acts on every "
               "species that is not static")
KEY(DIRECTION, "direction", GROUP_BACKGROUND, .range = &any, .list = true, .added = true,
    .meaning = "The direction of the magnetic field, as three numbers; by default 1, 0, 0")
KEY(ANGLE, "angle", GROUP_BACKGROUND, .range = &angle, .added = true, .fallback = "0",
    .replaces = KEY_DIRECTION, .unit = "degree",
    .meaning = "In place of direction: the field's angle from +x towards +y")
KEY(GAS, "gas", GROUP_BACKGROUND, ETAWAKE_KEYWORD, .added = true, .keywords = gas_names,
    .units = SI,
    .otherwise = "for another gas, leave out gas and pressure, and give the ions their mass_amu, "
                 "temperature and collision_rate",
    .meaning = "The neutral gas; a 'field_driven' species gets its default mass, temperature, "
               "drift and collision_rate from it")
KEY(PRESSURE, "pressure", GROUP_BACKGROUND, .range = &positive, .added = true, .units = SI,
    .unit = "Pa", .meaning = "The pressure of the gas, in pascals")
KEY(GAS_TEMPERATURE_K, "gas_temperature_k", GROUP_BACKGROUND, .range = &positive, .added = true,
    .fallback = "300", .units = SI, .unit = "K", .meaning = "The gas temperature in kelvins")
KEY(ELECTRIC_FIELD, "electric_field", GROUP_BACKGROUND, .range = &any, .added = true, .units = SI,
    .unit = "V/m",
    .meaning = "The steady electric field, in volts per metre; it pulls positive ions towards -x")
KEY(POLARITY_SWITCHING, "polarity_switching", GROUP_BACKGROUND, ETAWAKE_KEYWORD, .added = true,
    .keywords = truth_names, .fallback = ".false.",
    .meaning = "Whether the flow reverses faster than grains can follow; results then average the "
               "two opposite wakes")

KEY(KIND, "kind", GROUP_GRID, ETAWAKE_KEYWORD, .keywords = kind_names, .fallback = "cartesian",
    .meaning = "How the points are laid out")
KEY(LENGTHS, "lengths", GROUP_GRID, ETAWAKE_KEYWORD, .added = true, .keywords = length_names,
    .fallback = "deck",
    .meaning = "The grid's unit of length: the deck's own, V/omega_p of the ions, the total Debye "
               "length or the electron Debye length")
KEY(X_MIN, "x_min", GROUP_GRID, .range = &any, .required = true, .replaces = KEY_X,
    .variants = CARTESIAN, .unit = "m", .meaning = "First x (SI: m, like every length)")
KEY(X_MAX, "x_max", GROUP_GRID, .range = &any, .replaces = KEY_X, .variants = CARTESIAN,
    .unit = "m", .meaning = "Last x; needed unless nx = 1")
KEY(NX, "nx", GROUP_GRID, .range = &count, .required = true, .replaces = KEY_X,
    .variants = CARTESIAN, .meaning = "Number of evenly spaced x")
KEY(X, "x", GROUP_GRID, .range = &any, .list = true, .variants = CARTESIAN, .unit = "m",
    .meaning = "Explicit x values")
KEY(Y_MIN, "y_min", GROUP_GRID, .range = &any, .fallback = "0", .replaces = KEY_Y,
    .variants = CARTESIAN, .unit = "m", .meaning = "First y, across the motion")
KEY(Y_MAX, "y_max", GROUP_GRID, .range = &any, .replaces = KEY_Y, .variants = CARTESIAN,
    .unit = "m", .meaning = "Last y; needed unless ny = 1")
KEY(NY, "ny", GROUP_GRID, .range = &count, .required = true, .replaces = KEY_Y,
    .variants = CARTESIAN, .meaning = "Number of evenly spaced y")
KEY(Y, "y", GROUP_GRID, .range = &any, .list = true, .variants = CARTESIAN, .unit = "m",
    .meaning = "Explicit y values")
KEY(Z_MIN, "z_min", GROUP_GRID, .range = &any, .added = true, .fallback = "0", .replaces = KEY_Z,
    .variants = CARTESIAN, .unit = "m",
    .meaning = "First z; without any key for z, the grid is the plane z = 0")
KEY(Z_MAX, "z_max", GROUP_GRID, .range = &any, .added = true, .replaces = KEY_Z,
    .variants = CARTESIAN, .unit = "m", .meaning = "Last z; needed unless nz = 1")
KEY(NZ, "nz", GROUP_GRID, .range = &count, .added = true, .replaces = KEY_Z, .variants = CARTESIAN,
    .meaning = "Number of evenly spaced z")
KEY(Z, "z", GROUP_GRID, .range = &any, .list = true, .added = true, .variants = CARTESIAN,
    .unit = "m", .meaning = "Explicit z values")
KEY(R_MIN, "r_min", GROUP_GRID, .range = &not_negative, .required = true, .replaces = KEY_R,
    .variants = POLAR, .unit = "m", .meaning = "First r, the distance from the particle")
KEY(R_MAX, "r_max", GROUP_GRID, .range = &not_negative, .replaces = KEY_R, .variants = POLAR,
    .unit = "m", .meaning = "Last r; needed unless nr = 1")
KEY(NR, "nr", GROUP_GRID, .range = &count, .required = true, .replaces = KEY_R, .variants = POLAR,
    .meaning = "Number of evenly spaced r")
KEY(R, "r", GROUP_GRID, .range = &not_negative, .list = true, .variants = POLAR, .unit = "m",
    .meaning = "Explicit r values")
KEY(PSI_MIN, "psi_min", GROUP_GRID, .range = &angle, .unit = "degree", .required = true,
    .replaces = KEY_PSI, .variants = POLAR, .meaning = "First psi, the angle from +x")
KEY(PSI_MAX, "psi_max", GROUP_GRID, .range = &angle, .unit = "degree", .replaces = KEY_PSI,
    .variants = POLAR, .meaning = "Last psi; needed unless npsi = 1")
KEY(NPSI, "npsi", GROUP_GRID, .range = &count, .required = true, .replaces = KEY_PSI,
    .variants = POLAR, .meaning = "Number of evenly spaced psi")
KEY(PSI, "psi", GROUP_GRID, .range = &angle, .unit = "degree", .list = true, .variants = POLAR,
    .meaning = "Explicit psi values")
KEY(FILE, "file", GROUP_GRID, ETAWAKE_TEXT, .required = true, .variants = POINTS,
    .names_a_file = true,
    .meaning = "A file of x, y and optionally z, relative to the deck's folder. Or list the points "
               "in the keys x, y and z")

KEY(METHOD, "method", GROUP_SOLVER, ETAWAKE_KEYWORD, .keywords = method_names,
    .meaning = "By default 'romberg', or 'spectral' for collisions, a magnetic field, 'fermi', a "
               "bunch or the charge density")
KEY(TOLERANCE, "tolerance", GROUP_SOLVER, .range = &tolerance, .fallback = "1e-6",
    .meaning =
        "Largest error allowed in the potential and field, as a fraction of the unscreened ones")
KEY(ACCEPT_GROWTH, "accept_growth", GROUP_SOLVER, .range = &not_negative, .added = true,
    .fallback = "0", .unit = "1/s",
    .meaning = "Accept an unstable plasma whose waves grow no faster than this rate, if it still "
               "has a steady wake (SI: 1/s)")

KEY(SWEEP_KEY, "key", GROUP_SWEEP, ETAWAKE_TEXT, .required = true,
    .meaning = "The key to vary, such as 'particle.mach'")
KEY(SWEEP_VALUES, "values", GROUP_SWEEP, .range = &any, .list = true, .required = true,
    .meaning = "The key's values; each gives one case")
KEY(SWEEP_MIN, "min", GROUP_SWEEP, .range = &any, .added = true, .replaces = KEY_SWEEP_VALUES,
    .meaning = "In place of values: a range's first value")
KEY(SWEEP_MAX, "max", GROUP_SWEEP, .range = &any, .added = true, .replaces = KEY_SWEEP_VALUES,
    .meaning = "The range's last value")
KEY(SWEEP_COUNT, "count", GROUP_SWEEP, .range = &cases, .added = true, .replaces = KEY_SWEEP_VALUES,
    .meaning = "The range's number of values")
KEY(SWEEP_SPACING, "spacing", GROUP_SWEEP, ETAWAKE_KEYWORD, .added = true,
    .replaces = KEY_SWEEP_VALUES, .keywords = spacing_names,
    .meaning = "Equal steps (the default) or equal ratios")
KEY(SWEEP_ALSO, "also", GROUP_SWEEP, ETAWAKE_TEXT, .list = true, .added = true,
    .meaning = "Other keys that take the same values as key")
KEY(SWEEP_UNSTABLE, "unstable", GROUP_SWEEP, ETAWAKE_KEYWORD, .added = true,
    .keywords = unstable_names, .fallback = "stop",
    .meaning = "Whether an unstable case stops the sweep, or is only marked in its table")
KEY(SWEEP_KEY2, "key2", GROUP_SWEEP, ETAWAKE_TEXT, .added = true,
    .meaning = "A second key to vary; the first key varies fastest")
KEY(SWEEP_VALUES2, "values2", GROUP_SWEEP, .range = &any, .list = true, .added = true,
    .meaning = "The second key's values")
KEY(SWEEP_MIN2, "min2", GROUP_SWEEP, .range = &any, .added = true, .replaces = KEY_SWEEP_VALUES2,
    .meaning = "In place of values2: a range's first value")
KEY(SWEEP_MAX2, "max2", GROUP_SWEEP, .range = &any, .added = true, .replaces = KEY_SWEEP_VALUES2,
    .meaning = "The range's last value")
KEY(SWEEP_COUNT2, "count2", GROUP_SWEEP, .range = &cases, .added = true,
    .replaces = KEY_SWEEP_VALUES2, .meaning = "The range's number of values")
KEY(SWEEP_SPACING2, "spacing2", GROUP_SWEEP, ETAWAKE_KEYWORD, .added = true,
    .replaces = KEY_SWEEP_VALUES2, .keywords = spacing_names,
    .meaning = "Equal steps (the default) or equal ratios")
KEY(SWEEP_ALSO2, "also2", GROUP_SWEEP, ETAWAKE_TEXT, .list = true, .added = true,
    .meaning = "Other keys that take the same values as key2")
KEY(SWEEP_PAIRED, "paired", GROUP_SWEEP, ETAWAKE_KEYWORD, .added = true, .keywords = truth_names,
    .fallback = ".false.",
    .meaning = "Whether the two keys step together, instead of through every combination")
