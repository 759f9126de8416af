! The Fortran 2008 interface to libetawake, for 64-bit machines. Compile this file with your code,
! and write `use etawake`:
!
!     gfortran etawake.f90 mine.f90 $(pkg-config --libs etawake)
!
! The names are those of etawake.h, which documents them. These are the differences from C:
!
! - A problem, plasma, plan, table or crystal is a type(c_ptr).
! - Each type sets its own `size`, and its other members are zero by default. So give only those
!   that you need, as in etawake_options(speed=4d0).
! - To put an array in a type, declare it as a `target` and give its c_loc. A map has the shape
!   (columns, rows) and a volume (columns, rows, layers), so x varies fastest.
! - A problem's calls take and return ordinary strings, and ignore trailing blanks. They take an
!   array without its count.
! - Records, cases, keywords and the values of a list still count from 0.
! - Your own response is a bind(c) subroutine with the interface etawake_response. Pass it
!   with c_funloc.
! - Only Fortran has etawake_message, etawake_table_note, etawake_table_write and
!   etawake_table_read. Each is described where it is defined, below.
! - Only C has etawake_version, etawake_cause_text, the calls that name a method or an instruction
!   set, etawake_method_choose, and the header's last section, for readers of files.
module etawake
  use, intrinsic :: iso_c_binding
  implicit none

  enum, bind(c)
    enumerator :: ETAWAKE_OK = 0, ETAWAKE_BAD_ARGUMENT = 1, ETAWAKE_NO_MEMORY = 2
    enumerator :: ETAWAKE_UNSTABLE = 3, ETAWAKE_UNSUPPORTED = 4, ETAWAKE_CANCELLED = 5
    enumerator :: ETAWAKE_MAXWELLIAN = 0, ETAWAKE_STATIC = 1, ETAWAKE_LORENTZIAN = 2
    enumerator :: ETAWAKE_KAPPA = 3, ETAWAKE_FIELD_DRIVEN = 4, ETAWAKE_CUSTOM = 5
    enumerator :: ETAWAKE_FERMI = 6, ETAWAKE_TABULATED = 7
    enumerator :: ETAWAKE_CARTESIAN = 0, ETAWAKE_POLAR = 1, ETAWAKE_POINTS = 2, ETAWAKE_LINES = 3
    enumerator :: ETAWAKE_ABOUT_X = 0, ETAWAKE_ROTATED = 1, ETAWAKE_OBLIQUE = 2
    enumerator :: ETAWAKE_AUTOMATIC = 0, ETAWAKE_ROMBERG = 1, ETAWAKE_CLASSIC = 2
    enumerator :: ETAWAKE_SPECTRAL = 3
    enumerator :: ETAWAKE_INDUCED = 1, ETAWAKE_ELECTRIC = 2, ETAWAKE_DENSITY = 4
    enumerator :: ETAWAKE_MISSED_POTENTIAL = 1, ETAWAKE_MISSED_FIELD = 2
    enumerator :: ETAWAKE_MISSED_DENSITY = 4
    enumerator :: ETAWAKE_CAUSE_NONE = 0, ETAWAKE_CAUSE_WAVES = 1, ETAWAKE_CAUSE_ROUNDING = 2
    enumerator :: ETAWAKE_CAUSE_UNSETTLED = 3, ETAWAKE_CAUSE_RANGE = 4
    enumerator :: ETAWAKE_CAUSE_STOPPING_RULE = 5, ETAWAKE_CAUSE_SINGULAR = 6
    enumerator :: ETAWAKE_CAUSE_RETURNS = 7, ETAWAKE_CAUSE_NO_PLAN = 8
    enumerator :: ETAWAKE_MONOLAYER = 0, ETAWAKE_CHAIN = 1, ETAWAKE_STRING = 2
    enumerator :: ETAWAKE_NO_INSTABILITY = 0, ETAWAKE_MODE_COUPLING = 1, ETAWAKE_BUCKLING = 2
    enumerator :: ETAWAKE_REARRANGING = 3
    enumerator :: ETAWAKE_TOPIC_SCALES = 0, ETAWAKE_TOPIC_SYMMETRY = 1, ETAWAKE_TOPIC_DRAG = 2
    enumerator :: ETAWAKE_TOPIC_VALIDITY = 3, ETAWAKE_TOPIC_WINDOW = 4, ETAWAKE_TOPIC_FIT = 5
    enumerator :: ETAWAKE_TOPIC_BUNCH = 6, ETAWAKE_TOPIC_GAS = 7, ETAWAKE_TOPIC_GRAIN = 8
    enumerator :: ETAWAKE_NUMBER = 0, ETAWAKE_TEXT = 1, ETAWAKE_KEYWORD = 2
    enumerator :: ETAWAKE_KEY_REQUIRED = 1, ETAWAKE_KEY_WHOLE = 2, ETAWAKE_KEY_FILE = 4
    enumerator :: ETAWAKE_KEY_SI_ONLY = 8, ETAWAKE_KEY_NORMALIZED_ONLY = 16, ETAWAKE_KEY_ADDED = 32
    enumerator :: ETAWAKE_KEY_LOGICAL = 64
    enumerator :: ETAWAKE_MAX_SPECIES = 64, ETAWAKE_MAX_ORDERED_ROWS = 1048576
  end enum

  type, bind(c) :: etawake_error
    character(kind=c_char) :: message(512) = c_null_char
  end type

  ! The default of each `size` is the type's size in bytes on a 64-bit machine.
  type, bind(c) :: etawake_species
    integer(c_size_t) :: size = 208
    integer(c_int) :: model = ETAWAKE_MAXWELLIAN
    real(c_double) :: omega_p = 0, v_th = 0, v_th_perp = 0, k_debye = 0, kappa = 0
    real(c_double) :: drift = 0, collision_rate = 0
    type(c_funptr) :: response = c_null_funptr
    type(c_ptr) :: context = c_null_ptr
    real(c_double) :: omega_c = 0, v_fermi = 0, k_fermi = 0, theta = 0
    real(c_double) :: drift_y = 0, drift_z = 0, axis(3) = 0
    integer(c_size_t) :: rows = 0
    type(c_ptr) :: v = c_null_ptr, v_x = c_null_ptr, v_perp = c_null_ptr, f = c_null_ptr
    real(c_double) :: v_unit = 0
  end type

  type, bind(c) :: etawake_growth
    integer(c_size_t) :: size = 576
    real(c_double) :: rate = 0, wavenumber = 0, frequency = 0, direction(3) = 0
    integer(c_int) :: unjudged = 0
    type(etawake_error) :: warning
  end type

  type, bind(c) :: etawake_scales
    integer(c_size_t) :: size = 56
    real(c_double) :: screening_length = 0, wake_side = 0, wake_direction(3) = 0
    integer(c_int) :: symmetry = ETAWAKE_ABOUT_X
  end type

  type, bind(c) :: etawake_extrema
    integer(c_size_t) :: size = 96
    real(c_double) :: minimum_x = 0, minimum_phi = 0, maximum_x = 0, maximum_phi = 0
    real(c_double) :: searched_to = 0, minimum_distance = 0, maximum_distance = 0, direction(3) = 0
    real(c_double) :: measured_wavelength = 0
  end type

  type, bind(c) :: etawake_grid
    integer(c_size_t) :: size = 64
    integer(c_int) :: kind = ETAWAKE_CARTESIAN
    integer(c_size_t) :: columns = 0, rows = 0
    type(c_ptr) :: first = c_null_ptr, second = c_null_ptr
    integer(c_size_t) :: layers = 0
    type(c_ptr) :: third = c_null_ptr
  end type

  type, bind(c) :: etawake_options
    integer(c_size_t) :: size = 88
    real(c_double) :: speed = 0, tolerance = 0
    integer(c_int) :: method = ETAWAKE_AUTOMATIC, fields = 0, threads = 0
    type(c_ptr) :: instruction_set = c_null_ptr, grid = c_null_ptr
    type(c_ptr) :: part_done = c_null_ptr
    real(c_double) :: sigma_x = 0, sigma_perp = 0
    integer(c_int) :: polarity_switching = 0
  end type

  type, bind(c) :: etawake_results
    integer(c_size_t) :: size = 104
    type(c_ptr) :: phi_ratio = c_null_ptr, error = c_null_ptr, status = c_null_ptr
    type(c_ptr) :: phi_induced = c_null_ptr, e_x = c_null_ptr, e_y = c_null_ptr
    type(c_ptr) :: charge_density = c_null_ptr
    integer(c_int64_t) :: eta_evaluations = 0
    type(c_ptr) :: cause = c_null_ptr, e_z = c_null_ptr, phi = c_null_ptr
    integer(c_int64_t) :: missed_points = 0
  end type

  ! In an array gradient(3, 3, points), element (j, i, n) is dE_i/dx_j.
  type, bind(c) :: etawake_gradients
    integer(c_size_t) :: size = 48
    type(c_ptr) :: gradient = c_null_ptr, error = c_null_ptr, cause = c_null_ptr
    integer(c_int) :: threads = 0
    integer(c_int64_t) :: missed_points = 0
  end type

  type, bind(c) :: etawake_charges
    integer(c_size_t) :: size = 88, count = 0
    type(c_ptr) :: positions = c_null_ptr, charges = c_null_ptr
    integer(c_int) :: threads = 0
    real(c_double) :: box(3) = 0, cutoff = 0
    type(c_funptr) :: cancel = c_null_funptr
    type(c_ptr) :: cancel_context = c_null_ptr
  end type

  type, bind(c) :: etawake_forces
    integer(c_size_t) :: size = 584
    type(c_ptr) :: forces = c_null_ptr, cause = c_null_ptr
    integer(c_int64_t) :: missed_pairs = 0, solved_pairs = 0, pairs = 0
    integer(c_int) :: solver_dominates = 0, judges_cutoff = 0
    real(c_double) :: kept = 0, left_out = 0
    type(etawake_error) :: cutoff_warning
  end type

  type, bind(c) :: etawake_table_options
    integer(c_size_t) :: size = 40
    real(c_double) :: radius = 0, tolerance = 0
    integer(c_int) :: threads = 0
    integer(c_size_t) :: max_bytes = 0
  end type

  type, bind(c) :: etawake_table_info
    integer(c_size_t) :: size = 104
    real(c_double) :: radius = 0, tolerance = 0, error = 0, solver_share = 0
    integer(c_size_t) :: cells = 0, bytes = 0
    integer(c_int) :: is_full = 0
    real(c_double) :: reach = 0, layer_thickness = 0, layer_reach = 0, force_factor = 0
    type(c_ptr) :: note = c_null_ptr ! etawake_table_note gives it as a string
  end type

  type, bind(c) :: etawake_fit_options
    integer(c_size_t) :: size = 64
    real(c_double) :: x_min = 0, x_max = 0, across_min = 0, across_max = 0, screening_length = 0
    integer(c_int) :: monolayer = 0
    real(c_double) :: spacing = 0
  end type

  type, bind(c) :: etawake_point_wake
    integer(c_size_t) :: size = 104
    real(c_double) :: charge_fraction = 0, distance = 0, offset(3) = 0, screening_length = 0
    real(c_double) :: residual = 0, worst_residual = 0
    real(c_double) :: x_min = 0, x_max = 0, across_min = 0, across_max = 0
  end type

  type, bind(c) :: etawake_lattice
    integer(c_size_t) :: size = 56
    integer(c_int) :: kind = ETAWAKE_MONOLAYER
    real(c_double) :: spacing = 0, mass = 0, mass_density = 0, epstein_factor = 0
    integer(c_int) :: threads = 0
  end type

  type, bind(c) :: etawake_crystal_info
    integer(c_size_t) :: size = 56
    real(c_double) :: spacing = 0, mass = 0, friction = 0, unit_frequency = 0, error = 0, reach = 0
  end type

  type, bind(c) :: etawake_trap
    integer(c_size_t) :: size = 40
    real(c_double) :: frequency = 0, side_frequency = 0
    integer(c_int) :: has_friction = 0
    real(c_double) :: friction = 0
  end type

  ! The frequencies are complex(c_double_complex) of shape (3, count), and the polarisations of
  ! shape (3, 3, count), with x, y and z first.
  type, bind(c) :: etawake_modes
    integer(c_size_t) :: size = 48, count = 0
    type(c_ptr) :: wave_vectors = c_null_ptr, frequencies = c_null_ptr
    type(c_ptr) :: polarisations = c_null_ptr, errors = c_null_ptr
  end type

  type, bind(c) :: etawake_crystal_growth
    integer(c_size_t) :: size = 64
    integer(c_int) :: kind = ETAWAKE_NO_INSTABILITY
    real(c_double) :: rate = 0, frequency = 0, wave_vector(3) = 0, least_friction = 0
  end type

  type, bind(c) :: etawake_threshold
    integer(c_size_t) :: size = 80
    integer(c_int) :: kind = ETAWAKE_NO_INSTABILITY
    real(c_double) :: trap_frequency = 0, mode_coupling = 0, frictionless_coupling = 0, buckling = 0
    real(c_double) :: frequency = 0, wave_vector(3) = 0
  end type

  type, bind(c) :: etawake_layout
    integer(c_size_t) :: size = 136
    integer(c_int) :: kind = ETAWAKE_CARTESIAN
    integer(c_int64_t) :: counts(3) = 0
    real(c_double) :: least(3) = 0, most(3) = 0
    integer(c_int64_t) :: columns = 0, rows = 0, tile_columns = 0, tile_rows = 0, solved_rows = 0
    type(c_ptr) :: row_order = c_null_ptr
  end type

  type, bind(c) :: etawake_tile
    integer(c_int64_t) :: number = 0, row = 0, column = 0
    type(etawake_grid) :: points
    real(c_double) :: largest_error = 0
    type(c_ptr) :: values = c_null_ptr
  end type

  ! Give begin, deal and take as c_funloc of bind(c) procedures that take `context` by value.
  type, bind(c) :: etawake_stream
    integer(c_size_t) :: size = 40
    type(c_ptr) :: context = c_null_ptr
    type(c_funptr) :: begin = c_null_funptr, deal = c_null_funptr, take = c_null_funptr
  end type

  ! A place, a record and a key have ordinary strings, copied from C's. A string is '' where
  ! C has NULL.
  type :: etawake_place
    character(len=:), allocatable :: source
    integer :: line = 0, column = 0
  end type

  type :: etawake_record
    logical :: is_error = .false.
    integer :: species = 0
    character(len=:), allocatable :: kind, key, text
    type(etawake_place) :: place
  end type

  type :: etawake_key
    character(len=:), allocatable :: group, name, meaning, unit, default_text
    integer :: type = ETAWAKE_NUMBER, traits = 0, replaces = 0, rival = 0
    integer(c_size_t) :: most_values = 0
    character(len=:), allocatable :: takes, used_with
  end type

  ! The same three types as C lays them out, for this module's own use.
  type, bind(c) :: etawake_c_place
    type(c_ptr) :: source = c_null_ptr
    integer(c_int) :: line = 0, column = 0
  end type

  type, bind(c) :: etawake_c_record
    integer(c_size_t) :: size = 56
    integer(c_int) :: is_error = 0, species = 0
    type(c_ptr) :: kind = c_null_ptr, key = c_null_ptr, text = c_null_ptr
    type(etawake_c_place) :: place
  end type

  type, bind(c) :: etawake_c_key
    integer(c_size_t) :: size = 584
    type(c_ptr) :: group = c_null_ptr, name = c_null_ptr, meaning = c_null_ptr, unit = c_null_ptr
    type(c_ptr) :: default_text = c_null_ptr
    integer(c_int) :: type = ETAWAKE_NUMBER, traits = 0, replaces = 0, rival = 0
    integer(c_size_t) :: most_values = 0
    character(kind=c_char) :: takes(256) = c_null_char, used_with(256) = c_null_char
  end type

  abstract interface
    subroutine etawake_response(u, speed, context, phi) bind(c)
      import
      real(c_double), value :: u, speed
      type(c_ptr), value :: context
      real(c_double), intent(out) :: phi(2)
    end subroutine

    integer(c_int) function etawake_cancel(context) bind(c)
      import
      type(c_ptr), value :: context
    end function

    subroutine etawake_line_taker(context, label, text)
      import
      type(c_ptr), intent(in) :: context
      character(len=*), intent(in) :: label, text
    end subroutine
  end interface

  type, private :: line_relay
    procedure(etawake_line_taker), pointer, nopass :: take
    type(c_ptr) :: context
  end type

  ! `start` may be a 32-bit or a 64-bit integer, because an axis can be too long for the former.
  interface etawake_problem_get_list
    module procedure get_list, get_long_list
  end interface

  private :: get_list, get_long_list, relay_line, copy_text, copy_letters, refuse

  interface
    integer(c_int) function etawake_numerics_revision() bind(c)
      import
    end function

    pure complex(c_double_complex) function etawake_eta(z) bind(c)
      import
      complex(c_double_complex), value :: z
    end function

    pure complex(c_double_complex) function etawake_eta_prime(z) bind(c)
      import
      complex(c_double_complex), value :: z
    end function

    type(c_ptr) function etawake_plasma_new() bind(c)
      import
    end function

    subroutine etawake_before_fork() bind(c)
    end subroutine

    subroutine etawake_after_fork() bind(c)
    end subroutine

    subroutine etawake_plasma_free(plasma) bind(c)
      import
      type(c_ptr), value :: plasma
    end subroutine

    integer(c_int) function etawake_plasma_add(plasma, species, error) bind(c)
      import
      type(c_ptr), value :: plasma
      type(etawake_species), intent(in) :: species
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_plasma_set_field(plasma, along, error) bind(c)
      import
      type(c_ptr), value :: plasma
      real(c_double), intent(in) :: along(3)
      type(etawake_error), intent(inout) :: error
    end function

    subroutine etawake_plasma_set_cancel(plasma, cancel, context) bind(c)
      import
      type(c_ptr), value :: plasma, context
      type(c_funptr), value :: cancel
    end subroutine

    subroutine etawake_plasma_set_si(plasma, is_si) bind(c)
      import
      type(c_ptr), value :: plasma
      integer(c_int), value :: is_si
    end subroutine

    integer(c_int) function etawake_plasma_scales(plasma, speed, scales, error) bind(c)
      import
      type(c_ptr), value :: plasma
      real(c_double), value :: speed
      type(etawake_scales), intent(inout) :: scales
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_plasma_check_stability(plasma, error) bind(c)
      import
      type(c_ptr), value :: plasma
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_plasma_find_growth(plasma, growth, error) bind(c)
      import
      type(c_ptr), value :: plasma
      type(etawake_growth), intent(inout) :: growth
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_plasma_certify(plasma, growth, error) bind(c)
      import
      type(c_ptr), value :: plasma
      type(etawake_growth), intent(inout) :: growth
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_plasma_drag(plasma, speed, k_max, force, error) bind(c)
      import
      type(c_ptr), value :: plasma
      real(c_double), value :: speed, k_max
      real(c_double), intent(out) :: force
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_plasma_bunch_drag(plasma, speed, sigma_x, sigma_perp, force, &
        error) bind(c)
      import
      type(c_ptr), value :: plasma
      real(c_double), value :: speed, sigma_x, sigma_perp
      real(c_double), intent(out) :: force(3)
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_plasma_drag_shares(plasma, speed, k_max, shares, error) bind(c)
      import
      type(c_ptr), value :: plasma
      real(c_double), value :: speed
      real(c_double), intent(in) :: k_max(*)
      real(c_double), intent(out) :: shares(*)
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_plasma_drag_vector(plasma, speed, k_max, force, error) bind(c)
      import
      type(c_ptr), value :: plasma
      real(c_double), value :: speed, k_max
      real(c_double), intent(out) :: force(3)
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_plasma_drag_share_vectors(plasma, speed, k_max, shares, &
                                                              error) bind(c)
      import
      type(c_ptr), value :: plasma
      real(c_double), value :: speed
      real(c_double), intent(in) :: k_max(*)
      real(c_double), intent(out) :: shares(3, *)
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_plasma_extrema(plasma, speed, tolerance, extrema, error) bind(c)
      import
      type(c_ptr), value :: plasma
      real(c_double), value :: speed, tolerance
      type(etawake_extrema), intent(inout) :: extrema
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_plan_new(plasma, options, plan, error) bind(c)
      import
      type(c_ptr), value :: plasma
      type(etawake_options), intent(in) :: options
      type(c_ptr), intent(out) :: plan
      type(etawake_error), intent(inout) :: error
    end function

    subroutine etawake_plan_free(plan) bind(c)
      import
      type(c_ptr), value :: plan
    end subroutine

    integer(c_int) function etawake_plan_evaluate(plan, grid, results, error) bind(c)
      import
      type(c_ptr), value :: plan
      type(etawake_grid), intent(in) :: grid
      type(etawake_results), intent(inout) :: results
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_plan_field_gradient(plan, grid, gradients, error) bind(c)
      import
      type(c_ptr), value :: plan
      type(etawake_grid), intent(in) :: grid
      type(etawake_gradients), intent(inout) :: gradients
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_plan_forces(plan, charges, forces, error) bind(c)
      import
      type(c_ptr), value :: plan
      type(etawake_charges), intent(in) :: charges
      type(etawake_forces), intent(inout) :: forces
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_table_new(plan, options, table, error) bind(c)
      import
      type(c_ptr), value :: plan
      type(etawake_table_options), intent(in) :: options
      type(c_ptr), intent(out) :: table
      type(etawake_error), intent(inout) :: error
    end function

    subroutine etawake_table_free(table) bind(c)
      import
      type(c_ptr), value :: table
    end subroutine

    integer(c_int) function etawake_table_describe(table, info, error) bind(c)
      import
      type(c_ptr), value :: table
      type(etawake_table_info), intent(inout) :: info
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_table_forces(table, charges, forces, error) bind(c)
      import
      type(c_ptr), value :: table
      type(etawake_charges), intent(in) :: charges
      type(etawake_forces), intent(inout) :: forces
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_table_pair(table, separation, on_first, on_second, error) &
        bind(c)
      import
      type(c_ptr), value :: table
      real(c_double), intent(in) :: separation(3)
      real(c_double), intent(out) :: on_first(3), on_second(3)
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_plan_fit_point_wake(plan, options, wake, error) bind(c)
      import
      type(c_ptr), value :: plan
      type(etawake_fit_options), intent(in) :: options
      type(etawake_point_wake), intent(inout) :: wake
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_problem_new(problem, error) bind(c)
      import
      type(c_ptr), intent(out) :: problem
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_problem_copy(problem, copy, error) bind(c)
      import
      type(c_ptr), value :: problem
      type(c_ptr), intent(out) :: copy
      type(etawake_error), intent(inout) :: error
    end function

    subroutine etawake_problem_free(problem) bind(c)
      import
      type(c_ptr), value :: problem
    end subroutine

    subroutine etawake_problem_set_cancel(problem, cancel, context) bind(c)
      import
      type(c_ptr), value :: problem, context
      type(c_funptr), value :: cancel
    end subroutine

    integer(c_int) function etawake_problem_resolve(problem, error) bind(c)
      import
      type(c_ptr), value :: problem
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_problem_check(problem, error) bind(c)
      import
      type(c_ptr), value :: problem
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_problem_assess(problem, error) bind(c)
      import
      type(c_ptr), value :: problem
      type(etawake_error), intent(inout) :: error
    end function

    ! Where C takes NULL for the options, give etawake_options().
    integer(c_int) function etawake_problem_evaluate(problem, options, results, error) bind(c)
      import
      type(c_ptr), value :: problem
      type(etawake_options), intent(in) :: options
      type(etawake_results), intent(inout) :: results
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_problem_plan(problem, options, for_points, plan, error) bind(c)
      import
      type(c_ptr), value :: problem
      type(etawake_options), intent(in) :: options
      integer(c_int), value :: for_points
      type(c_ptr), intent(out) :: plan
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_problem_field_gradient(problem, grid, gradients, error) bind(c)
      import
      type(c_ptr), value :: problem
      type(etawake_grid), intent(in) :: grid
      type(etawake_gradients), intent(inout) :: gradients
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_problem_crystal(problem, lattice, crystal, error) bind(c)
      import
      type(c_ptr), value :: problem
      type(etawake_lattice), intent(in) :: lattice
      type(c_ptr), intent(out) :: crystal
      type(etawake_error), intent(inout) :: error
    end function

    subroutine etawake_crystal_free(crystal) bind(c)
      import
      type(c_ptr), value :: crystal
    end subroutine

    integer(c_int) function etawake_crystal_describe(crystal, info, error) bind(c)
      import
      type(c_ptr), value :: crystal
      type(etawake_crystal_info), intent(inout) :: info
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_crystal_modes(crystal, trap, modes, error) bind(c)
      import
      type(c_ptr), value :: crystal
      type(etawake_trap), intent(in) :: trap
      type(etawake_modes), intent(inout) :: modes
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_crystal_find_growth(crystal, trap, growth, error) bind(c)
      import
      type(c_ptr), value :: crystal
      type(etawake_trap), intent(in) :: trap
      type(etawake_crystal_growth), intent(inout) :: growth
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_crystal_find_threshold(crystal, trap, threshold, error) bind(c)
      import
      type(c_ptr), value :: crystal
      type(etawake_trap), intent(in) :: trap
      type(etawake_threshold), intent(inout) :: threshold
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_problem_forces(problem, table, charges, forces, error) bind(c)
      import
      type(c_ptr), value :: problem, table
      type(etawake_charges), intent(in) :: charges
      type(etawake_forces), intent(inout) :: forces
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_problem_layout(problem, layout, error) bind(c)
      import
      type(c_ptr), value :: problem
      type(etawake_layout), intent(inout) :: layout
      type(etawake_error), intent(inout) :: error
    end function

    integer(c_int) function etawake_problem_stream(problem, options, stream, error) bind(c)
      import
      type(c_ptr), value :: problem
      type(etawake_options), intent(in) :: options
      type(etawake_stream), intent(in) :: stream
      type(etawake_error), intent(inout) :: error
    end function
  end interface

contains

  ! Returns the message in an etawake_error as a Fortran string.
  function etawake_message(error) result(text)
    type(etawake_error), intent(in) :: error
    character(len=:), allocatable :: text
    call copy_letters(error%message, text)
  end function

  integer(c_int) function etawake_problem_set(problem, key, value, error) result(code)
    type(c_ptr), intent(in) :: problem
    character(len=*), intent(in) :: key
    real(c_double), intent(in) :: value
    type(etawake_error), intent(inout) :: error
    interface
      integer(c_int) function in_c(problem, key, value, error) bind(c, name='etawake_problem_set')
        import
        type(c_ptr), value :: problem
        character(kind=c_char), intent(in) :: key(*)
        real(c_double), value :: value
        type(etawake_error), intent(inout) :: error
      end function
    end interface
    code = in_c(problem, trim(key)//c_null_char, value, error)
  end function

  integer(c_int) function etawake_problem_set_text(problem, key, text, error) result(code)
    type(c_ptr), intent(in) :: problem
    character(len=*), intent(in) :: key, text
    type(etawake_error), intent(inout) :: error
    interface
      integer(c_int) function in_c(problem, key, text, error) &
          bind(c, name='etawake_problem_set_text')
        import
        type(c_ptr), value :: problem
        character(kind=c_char), intent(in) :: key(*), text(*)
        type(etawake_error), intent(inout) :: error
      end function
    end interface
    code = in_c(problem, trim(key)//c_null_char, trim(text)//c_null_char, error)
  end function

  integer(c_int) function etawake_problem_set_list(problem, key, values, error) result(code)
    type(c_ptr), intent(in) :: problem
    character(len=*), intent(in) :: key
    real(c_double), intent(in) :: values(:)
    type(etawake_error), intent(inout) :: error
    interface
      integer(c_int) function in_c(problem, key, count, values, error) &
          bind(c, name='etawake_problem_set_list')
        import
        type(c_ptr), value :: problem
        character(kind=c_char), intent(in) :: key(*)
        integer(c_size_t), value :: count
        real(c_double), intent(in) :: values(*)
        type(etawake_error), intent(inout) :: error
      end function
    end interface
    code = in_c(problem, trim(key)//c_null_char, size(values, kind=c_size_t), values, error)
  end function

  integer(c_int) function etawake_problem_unset(problem, key, error) result(code)
    type(c_ptr), intent(in) :: problem
    character(len=*), intent(in) :: key
    type(etawake_error), intent(inout) :: error
    interface
      integer(c_int) function in_c(problem, key, error) bind(c, name='etawake_problem_unset')
        import
        type(c_ptr), value :: problem
        character(kind=c_char), intent(in) :: key(*)
        type(etawake_error), intent(inout) :: error
      end function
    end interface
    code = in_c(problem, trim(key)//c_null_char, error)
  end function

  integer(c_int) function etawake_problem_set_response(problem, key, response, context, error) &
      result(code)
    type(c_ptr), intent(in) :: problem, context
    character(len=*), intent(in) :: key
    type(c_funptr), value :: response
    type(etawake_error), intent(inout) :: error
    interface
      integer(c_int) function in_c(problem, key, response, context, error) &
          bind(c, name='etawake_problem_set_response')
        import
        type(c_ptr), value :: problem, context
        character(kind=c_char), intent(in) :: key(*)
        type(c_funptr), value :: response
        type(etawake_error), intent(inout) :: error
      end function
    end interface
    code = in_c(problem, trim(key)//c_null_char, response, context, error)
  end function

  integer(c_int) function etawake_problem_select_case(problem, index, error) result(code)
    type(c_ptr), intent(in) :: problem
    integer, intent(in) :: index
    type(etawake_error), intent(inout) :: error
    interface
      integer(c_int) function in_c(problem, index, error) &
          bind(c, name='etawake_problem_select_case')
        import
        type(c_ptr), value :: problem
        integer(c_size_t), value :: index
        type(etawake_error), intent(inout) :: error
      end function
    end interface
    code = in_c(problem, int(index, c_size_t), error)
  end function

  integer(c_int) function etawake_problem_get(problem, name, value, error) result(code)
    type(c_ptr), intent(in) :: problem
    character(len=*), intent(in) :: name
    real(c_double), intent(out) :: value
    type(etawake_error), intent(inout) :: error
    interface
      integer(c_int) function in_c(problem, name, value, error) bind(c, name='etawake_problem_get')
        import
        type(c_ptr), value :: problem
        character(kind=c_char), intent(in) :: name(*)
        real(c_double), intent(out) :: value
        type(etawake_error), intent(inout) :: error
      end function
    end interface
    code = in_c(problem, trim(name)//c_null_char, value, error)
  end function

  integer(c_int) function etawake_problem_get_text(problem, name, text, error) result(code)
    type(c_ptr), intent(in) :: problem
    character(len=*), intent(in) :: name
    character(len=:), allocatable, intent(out) :: text
    type(etawake_error), intent(inout) :: error
    type(c_ptr) :: found
    interface
      integer(c_int) function in_c(problem, name, text, error) &
          bind(c, name='etawake_problem_get_text')
        import
        type(c_ptr), value :: problem
        character(kind=c_char), intent(in) :: name(*)
        type(c_ptr), intent(out) :: text
        type(etawake_error), intent(inout) :: error
      end function
    end interface
    code = in_c(problem, trim(name)//c_null_char, found, error)
    call copy_text(found, text)
  end function

  integer(c_int) function get_long_list(problem, name, start, values, error) result(code)
    type(c_ptr), intent(in) :: problem
    character(len=*), intent(in) :: name
    integer(c_int64_t), intent(in) :: start
    real(c_double), intent(out) :: values(:)
    type(etawake_error), intent(inout) :: error
    interface
      integer(c_int) function in_c(problem, name, start, count, values, error) &
          bind(c, name='etawake_problem_get_list')
        import
        type(c_ptr), value :: problem
        character(kind=c_char), intent(in) :: name(*)
        integer(c_int64_t), value :: start
        integer(c_size_t), value :: count
        real(c_double), intent(out) :: values(*)
        type(etawake_error), intent(inout) :: error
      end function
    end interface
    code = in_c(problem, trim(name)//c_null_char, start, size(values, kind=c_size_t), values, error)
  end function

  integer(c_int) function get_list(problem, name, start, values, error) result(code)
    type(c_ptr), intent(in) :: problem
    character(len=*), intent(in) :: name
    integer(c_int32_t), intent(in) :: start
    real(c_double), intent(out) :: values(:)
    type(etawake_error), intent(inout) :: error
    code = get_long_list(problem, name, int(start, c_int64_t), values, error)
  end function

  integer(c_int) function etawake_problem_ranges(problem, energies_ev, ranges, error) result(code)
    type(c_ptr), intent(in) :: problem
    real(c_double), intent(in) :: energies_ev(:)
    real(c_double), intent(out) :: ranges(:)
    type(etawake_error), intent(inout) :: error
    interface
      integer(c_int) function in_c(problem, count, energies_ev, ranges, error) &
          bind(c, name='etawake_problem_ranges')
        import
        type(c_ptr), value :: problem
        integer(c_size_t), value :: count
        real(c_double), intent(in) :: energies_ev(*)
        real(c_double), intent(out) :: ranges(*)
        type(etawake_error), intent(inout) :: error
      end function
    end interface
    if (size(ranges) < size(energies_ev)) then
      code = refuse('ranges has fewer elements than energies_ev', error)
    else
      code = in_c(problem, size(energies_ev, kind=c_size_t), energies_ev, ranges, error)
    end if
  end function

  integer(c_int) function etawake_problem_describe(problem, topic, take, context, error) &
      result(code)
    type(c_ptr), intent(in) :: problem, context
    integer(c_int), intent(in) :: topic
    procedure(etawake_line_taker) :: take
    type(etawake_error), intent(inout) :: error
    type(line_relay), target :: relay
    interface
      integer(c_int) function in_c(problem, topic, take, context, error) &
          bind(c, name='etawake_problem_describe')
        import
        type(c_ptr), value :: problem, context
        integer(c_int), value :: topic
        type(c_funptr), value :: take
        type(etawake_error), intent(inout) :: error
      end function
    end interface
    relay%take => take
    relay%context = context
    code = in_c(problem, topic, c_funloc(relay_line), c_loc(relay), error)
  end function

  subroutine relay_line(context, c_label, c_text) bind(c, name='')
    type(c_ptr), value :: context, c_label, c_text
    type(line_relay), pointer :: relay
    character(len=:), allocatable :: label, text
    call c_f_pointer(context, relay)
    call copy_text(c_label, label)
    call copy_text(c_text, text)
    call relay%take(relay%context, label, text)
  end subroutine

  integer function etawake_problem_record_count(problem) result(count)
    type(c_ptr), intent(in) :: problem
    interface
      integer(c_size_t) function in_c(problem) bind(c, name='etawake_problem_record_count')
        import
        type(c_ptr), value :: problem
      end function
    end interface
    count = int(in_c(problem))
  end function

  integer(c_int) function etawake_problem_record(problem, index, record, error) result(code)
    type(c_ptr), intent(in) :: problem
    integer, intent(in) :: index
    type(etawake_record), intent(out) :: record
    type(etawake_error), intent(inout) :: error
    type(etawake_c_record) :: found
    interface
      integer(c_int) function in_c(problem, index, record, error) &
          bind(c, name='etawake_problem_record')
        import
        type(c_ptr), value :: problem
        integer(c_size_t), value :: index
        type(etawake_c_record), intent(inout) :: record
        type(etawake_error), intent(inout) :: error
      end function
    end interface
    code = in_c(problem, int(index, c_size_t), found, error)
    record%is_error = found%is_error /= 0
    record%species = found%species
    call copy_text(found%kind, record%kind)
    call copy_text(found%key, record%key)
    call copy_text(found%text, record%text)
    call copy_text(found%place%source, record%place%source)
    record%place%line = found%place%line
    record%place%column = found%place%column
  end function

  ! Looks up the forces for a list of pairs. `cause` has an element for each pair, and the other
  ! three arrays have the shape (3, size(cause)).
  integer(c_int) function etawake_table_pairs(table, separations, on_first, on_second, cause, &
                                              error) result(code)
    type(c_ptr), intent(in) :: table
    real(c_double), intent(in) :: separations(:, :)
    real(c_double), intent(out) :: on_first(:, :), on_second(:, :)
    integer(c_int8_t), intent(out) :: cause(:)
    type(etawake_error), intent(inout) :: error
    interface
      integer(c_int) function in_c(table, count, separations, on_first, on_second, cause, error) &
          bind(c, name='etawake_table_pairs')
        import
        type(c_ptr), value :: table
        integer(c_size_t), value :: count
        real(c_double), intent(in) :: separations(3, *)
        real(c_double), intent(out) :: on_first(3, *), on_second(3, *)
        integer(c_int8_t), intent(out) :: cause(*)
        type(etawake_error), intent(inout) :: error
      end function
    end interface
    if (any([shape(separations), shape(on_first), shape(on_second)] &
            /= [3, size(cause), 3, size(cause), 3, size(cause)])) then
      code = refuse('separations, on_first and on_second need the shape (3, size(cause))', error)
    else
      code = in_c(table, size(cause, kind=c_size_t), separations, on_first, on_second, cause, error)
    end if
  end function

  ! Gives the note that was saved with a loaded table, or '' if there is none.
  integer(c_int) function etawake_table_note(table, note, error) result(code)
    type(c_ptr), intent(in) :: table
    character(len=:), allocatable, intent(out) :: note
    type(etawake_error), intent(inout) :: error
    type(etawake_table_info) :: info
    code = etawake_table_describe(table, info, error)
    call copy_text(info%note, note)
  end function

  ! Allocates `bytes` and saves the table in it, ready for stream output or an MPI broadcast. If you
  ! give no `note`, the table's own note is saved.
  integer(c_int) function etawake_table_save(table, bytes, error, note) result(code)
    type(c_ptr), intent(in) :: table
    integer(c_int8_t), allocatable, target, intent(out) :: bytes(:)
    type(etawake_error), intent(inout) :: error
    character(len=*), intent(in), optional :: note
    character(kind=c_char), allocatable, target :: letters(:)
    type(c_ptr) :: c_note
    integer(c_size_t) :: length
    interface
      integer(c_int) function in_c(table, note, bytes, length, error) &
          bind(c, name='etawake_table_save')
        import
        type(c_ptr), value :: table, note, bytes
        integer(c_size_t), intent(inout) :: length
        type(etawake_error), intent(inout) :: error
      end function
    end interface
    c_note = c_null_ptr
    if (present(note)) then
      allocate (letters(len_trim(note) + 1))
      letters(:) = transfer(trim(note)//c_null_char, letters)
      c_note = c_loc(letters)
    end if
    length = 0
    code = in_c(table, c_note, c_null_ptr, length, error)
    allocate (bytes(length))
    if (code == ETAWAKE_OK) code = in_c(table, c_note, c_loc(bytes), length, error)
  end function

  ! Loads a table from the bytes that etawake_table_save gave. `plan` solves the pairs that the
  ! table does not cover, and may be c_null_ptr.
  integer(c_int) function etawake_table_load(bytes, plan, table, error) result(code)
    integer(c_int8_t), intent(in) :: bytes(:)
    type(c_ptr), intent(in) :: plan
    type(c_ptr), intent(out) :: table
    type(etawake_error), intent(inout) :: error
    interface
      integer(c_int) function in_c(bytes, length, plan, table, error) &
          bind(c, name='etawake_table_load')
        import
        integer(c_int8_t), intent(in) :: bytes(*)
        integer(c_size_t), value :: length
        type(c_ptr), value :: plan
        type(c_ptr), intent(out) :: table
        type(etawake_error), intent(inout) :: error
      end function
    end interface
    code = in_c(bytes, size(bytes, kind=c_size_t), plan, table, error)
  end function

  ! Saves the table in the file `path`. It writes PATH.partial first and then renames that, so an
  ! existing file is replaced only by a complete one. Only one process may write a path at a time.
  integer(c_int) function etawake_table_write(table, path, error, note) result(code)
    type(c_ptr), intent(in) :: table
    character(len=*), intent(in) :: path
    type(etawake_error), intent(inout) :: error
    character(len=*), intent(in), optional :: note
    integer(c_int8_t), allocatable :: bytes(:)
    character(len=256) :: reason
    integer(c_int64_t) :: length
    integer :: unit, status, closing
    interface
      integer(c_int) function c_rename(from, to) bind(c, name='rename')
        import
        character(kind=c_char), intent(in) :: from(*), to(*)
      end function
      integer(c_int) function c_remove(path) bind(c, name='remove')
        import
        character(kind=c_char), intent(in) :: path(*)
      end function
    end interface
    code = etawake_table_save(table, bytes, error, note)
    if (code /= ETAWAKE_OK) return
    open (newunit=unit, file=trim(path)//'.partial', access='stream', status='replace', &
          action='write', iostat=status, iomsg=reason)
    if (status == 0) then
      write (unit, iostat=status, iomsg=reason) bytes
      close (unit, iostat=closing)
      ! Some compilers do not report a write that fails in their buffer.
      inquire (file=trim(path)//'.partial', size=length)
      if (status == 0 .and. (closing /= 0 .or. length /= size(bytes, kind=c_int64_t))) then
        status = 1
        reason = 'only a part was written; is the disk full?'
      else if (status == 0) then
        status = c_rename(trim(path)//'.partial'//c_null_char, trim(path)//c_null_char)
        reason = 'the new file cannot take that name'
      end if
      if (status /= 0) closing = c_remove(trim(path)//'.partial'//c_null_char)
    end if
    if (status /= 0) code = refuse('cannot write '//trim(path)//': '//trim(reason), error)
  end function

  ! Loads a table from the file `path`. `plan` is as for etawake_table_load, and may be c_null_ptr.
  integer(c_int) function etawake_table_read(path, plan, table, error) result(code)
    character(len=*), intent(in) :: path
    type(c_ptr), intent(in) :: plan
    type(c_ptr), intent(out) :: table
    type(etawake_error), intent(inout) :: error
    integer(c_int8_t), allocatable :: bytes(:)
    character(len=:), allocatable :: fault
    character(len=256) :: reason
    integer(c_int64_t) :: length
    integer :: unit, status
    table = c_null_ptr
    open (newunit=unit, file=path, access='stream', status='old', action='read', iostat=status, &
          iomsg=reason)
    if (status == 0) then
      inquire (unit, size=length)
      reason = 'it does not fit in memory'
      allocate (bytes(length), stat=status)
      if (status == 0) read (unit, iostat=status, iomsg=reason) bytes
      close (unit)
    end if
    if (status /= 0) then
      code = refuse('cannot read '//trim(path)//': '//trim(reason), error)
      return
    end if
    code = etawake_table_load(bytes, plan, table, error)
    if (code /= ETAWAKE_OK) then
      call copy_letters(error%message, fault)
      status = refuse(trim(path)//': '//fault, error)
    end if
  end function

  integer(c_int) function etawake_order_rows(y, z, order, error) result(code)
    real(c_double), intent(in) :: y(:), z(:)
    integer(c_int32_t), intent(out) :: order(:)
    type(etawake_error), intent(inout) :: error
    interface
      integer(c_int) function in_c(rows, y, layers, z, order, error) &
          bind(c, name='etawake_order_rows')
        import
        integer(c_size_t), value :: rows, layers
        real(c_double), intent(in) :: y(*), z(*)
        integer(c_int32_t), intent(out) :: order(*)
        type(etawake_error), intent(inout) :: error
      end function
    end interface
    if (size(order, kind=c_size_t) < size(y, kind=c_size_t) * size(z, kind=c_size_t)) then
      code = refuse('order has fewer than size(y) * size(z) elements', error)
    else
      code = in_c(size(y, kind=c_size_t), y, size(z, kind=c_size_t), z, order, error)
    end if
  end function

  integer(c_int) function etawake_key_describe(number, key, error) result(code)
    integer(c_int), intent(in) :: number
    type(etawake_key), intent(out) :: key
    type(etawake_error), intent(inout) :: error
    type(etawake_c_key) :: found
    interface
      integer(c_int) function in_c(number, key, error) bind(c, name='etawake_key_describe')
        import
        integer(c_int), value :: number
        type(etawake_c_key), intent(inout) :: key
        type(etawake_error), intent(inout) :: error
      end function
    end interface
    code = in_c(number, found, error)
    call copy_text(found%group, key%group)
    call copy_text(found%name, key%name)
    call copy_text(found%meaning, key%meaning)
    call copy_text(found%unit, key%unit)
    call copy_text(found%default_text, key%default_text)
    call copy_letters(found%takes, key%takes)
    call copy_letters(found%used_with, key%used_with)
    key%type = found%type
    key%traits = found%traits
    key%replaces = found%replaces
    key%rival = found%rival
    ! Fortran reads C's SIZE_MAX as negative.
    key%most_values = merge(huge(key%most_values), found%most_values, found%most_values < 0)
  end function

  ! Gives one of a key's keywords. It returns .false. past the last one, where C returns NULL.
  logical function etawake_key_keyword(number, index, keyword) result(exists)
    integer(c_int), intent(in) :: number, index
    character(len=:), allocatable, intent(out) :: keyword
    type(c_ptr) :: found
    interface
      type(c_ptr) function in_c(number, index) bind(c, name='etawake_key_keyword')
        import
        integer(c_int), value :: number, index
      end function
    end interface
    found = in_c(number, index)
    exists = c_associated(found)
    call copy_text(found, keyword)
  end function

  ! Copies a C string, or gives '' for NULL. This is not a function, because gfortran stores the
  ! length of a function's string result in memory that threads share.
  subroutine copy_text(from, text)
    type(c_ptr), intent(in) :: from
    character(len=:), allocatable, intent(out) :: text
    character(kind=c_char), pointer :: letters(:)
    interface
      integer(c_size_t) function strlen(text) bind(c)
        import
        type(c_ptr), value :: text
      end function
    end interface
    text = ''
    if (c_associated(from)) then
      call c_f_pointer(from, letters, [strlen(from) + 1])
      call copy_letters(letters, text)
    end if
  end subroutine

  ! Copies the characters that come before the first null character.
  subroutine copy_letters(letters, text)
    character(kind=c_char), intent(in) :: letters(:)
    character(len=:), allocatable, intent(out) :: text
    text = transfer(letters, repeat(' ', size(letters)))
    text = text(:index(text, c_null_char) - 1)
  end subroutine

  ! Puts the message in `error`, and returns ETAWAKE_BAD_ARGUMENT.
  integer(c_int) function refuse(message, error) result(code)
    character(len=*), intent(in) :: message
    type(etawake_error), intent(inout) :: error
    integer :: length
    length = min(len(message), size(error%message) - 1)
    error%message(:length + 1) = transfer(message(:length)//c_null_char, error%message)
    code = ETAWAKE_BAD_ARGUMENT
  end function
end module
