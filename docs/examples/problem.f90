! Two problems in SI: a proton's stopping power, and the forces on dust grains in an ion flow.
!
!     gfortran etawake.f90 problem.f90 $(pkg-config --libs etawake) -o problem
program two_problems
  use etawake
  implicit none
  type(c_ptr) :: problem
  type(etawake_error) :: error

  call proton()
  call grains()

contains

  ! A 3 MeV proton in dense hydrogen. It gets a warning: the electrons are partly degenerate.
  subroutine proton()
    call check(etawake_problem_new(problem, error))
    call check(etawake_problem_set_text(problem, 'run.units', 'si', error))
    call set('particle.energy_ev', 3d6)
    call set('particle.mass_amu', 1.007276d0)
    call set('species.protons.density', 5d31)
    call set('species.protons.temperature_ev', 500d0)
    call set('species.protons.mass_amu', 1.007276d0)
    call set('species.electrons.density', 5d31)
    call set('species.electrons.temperature_ev', 500d0)
    call set('species.electrons.mass_amu', 5.4858d-4)
    call set('species.electrons.charge_number', -1d0)
    call check(etawake_problem_resolve(problem, error))

    call print_value('stopping_power', 'MeV/um')
    call print_warnings()
    call etawake_problem_free(problem)
  end subroutine

  ! A grain at rest in argon ions that flow towards -x. Its charge is large for linear theory.
  subroutine grains()
    real(c_double), target :: positions(3, 2), charges(2), force(3, 2)
    type(etawake_charges) :: pair
    type(etawake_forces) :: forces

    call check(etawake_problem_new(problem, error))
    call check(etawake_problem_set_text(problem, 'run.units', 'si', error))
    call set('particle.speed', 0d0)
    call set('particle.charge', -25000d0)
    call set('particle.mass_amu', 3d14)
    call set('species.argon.density', 1d15)
    call set('species.argon.temperature_ev', 0.1d0)
    call set('species.argon.mass_amu', 39.948d0)
    call set('species.argon.flow_mach', 1.2d0)
    call check(etawake_problem_set_text(problem, 'species.electrons.model', 'static', error))
    call set('species.electrons.density', 1d15)
    call set('species.electrons.temperature_ev', 3d0)
    call check(etawake_problem_resolve(problem, error))

    call print_value('drag_force', 'N')

    ! A second grain lies 0.6 mm downstream, and 0.2 mm to one side.
    positions(:, 1) = 0
    positions(:, 2) = [-6d-4, 2d-4, 0d0]
    charges = -25000
    pair = etawake_charges(count=2, positions=c_loc(positions), charges=c_loc(charges))
    forces = etawake_forces(forces=c_loc(force))
    call check(etawake_problem_forces(problem, c_null_ptr, pair, forces, error))
    print '(a, 3es24.16, a)', 'second_grain =', force(:, 2), ' N'
    call print_warnings()
    call etawake_problem_free(problem)
  end subroutine

  subroutine set(key, value)
    character(len=*), intent(in) :: key
    real(c_double), intent(in) :: value
    call check(etawake_problem_set(problem, key, value, error))
  end subroutine

  subroutine print_value(name, unit)
    character(len=*), intent(in) :: name, unit
    real(c_double) :: value
    call check(etawake_problem_get(problem, name, value, error))
    print '(2a, es24.16, 1x, a)', name, ' =', value, unit
  end subroutine

  subroutine print_warnings()
    type(etawake_record) :: record
    integer :: n
    call check(etawake_problem_assess(problem, error)) ! checks that linear response is valid
    do n = 0, etawake_problem_record_count(problem) - 1
      call check(etawake_problem_record(problem, n, record, error))
      print '(6a)', 'warning ', record%kind, ' (', record%key, '): ', record%text
    end do
  end subroutine

  subroutine check(code)
    use, intrinsic :: iso_fortran_env, only: error_unit
    integer(c_int), intent(in) :: code
    if (code /= ETAWAKE_OK) then
      write (error_unit, '(a)') etawake_message(error)
      error stop 1
    end if
  end subroutine
end program
