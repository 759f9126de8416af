! Makes each of a problem's calls through the module, and prints a labelled line for the test.
module callbacks
  use etawake
  implicit none
contains
  subroutine lorentzian(u, speed, context, phi) bind(c)
    real(c_double), value :: u, speed
    type(c_ptr), value :: context
    real(c_double), intent(out) :: phi(2)
    real(c_double), pointer :: width
    complex(c_double_complex) :: response
    call c_f_pointer(context, width)
    response = -1 / cmplx(u * speed, width, c_double)**2
    phi = [real(response), aimag(response)]
  end subroutine

  integer(c_int) function always(context) bind(c)
    type(c_ptr), value :: context
    always = merge(0, 1, c_associated(context))
  end function

  integer(c_int) function count_points(context, tile) bind(c)
    type(c_ptr), value :: context
    type(etawake_tile), intent(in) :: tile
    integer, pointer :: total
    call c_f_pointer(context, total)
    total = total + int(tile%points%columns * tile%points%rows)
    count_points = 1
  end function

  subroutine print_line(context, label, text)
    type(c_ptr), intent(in) :: context
    character(len=*), intent(in) :: label, text
    integer, pointer :: lines
    call c_f_pointer(context, lines)
    lines = lines + 1
    print '(4a)', 'line ', label, '|', text
  end subroutine
end module

program problem_calls
  use callbacks
  implicit none
  type(c_ptr) :: problem
  type(etawake_error) :: error

  call check(etawake_problem_new(problem, error))
  call keys_and_lists()
  call solving()
  call faults()
  call etawake_problem_free(problem)
  call sweep_and_range()
  call table_of_keys()

contains

  subroutine keys_and_lists()
    real(c_double), target, save :: width = 1
    real(c_double) :: x(6) = [0, 9, -1, 9, -2, 9], back(4)
    character(len=40) :: padded_key = 'run.title', padded_text = ' a title'
    character(len=:), allocatable :: text
    call check(etawake_problem_set_text(problem, padded_key, padded_text, error))
    call check(etawake_problem_set_text(problem, 'run.fields', 'induced, electric', error))
    call check(etawake_problem_set_response(problem, 'species.own.model', c_funloc(lorentzian), &
                                            c_loc(width), error))
    call set('particle.mach', 1d0)
    call check(etawake_problem_unset(problem, 'particle.mach  ', error))
    call set('particle.speed'//c_null_char, 4d0)
    call set('particle.charge', 2d0)
    call check(etawake_problem_set_list(problem, 'grid.x', x(::2), error))
    call set('grid.y', 0d0)
    call check(etawake_problem_check(problem, error))
    call check(etawake_problem_get_text(problem, 'title   ', text, error))
    print '(3a)', 'title [', text, ']'
    call check(etawake_problem_get_text(problem, 'run.output', text, error))
    print '(3a)', 'output [', text, ']'
    back = 7
    call check(etawake_problem_get_list(problem, 'x', 1, back(1:3:2), error))
    call check(etawake_problem_get_list(problem, 'x', 2_c_int64_t, back(4:), error))
    print *, 'x', back
  end subroutine

  subroutine solving()
    real(c_double), target :: induced(3), phi(3), ratio(3)
    integer, target :: total
    integer(c_int32_t) :: order(4)
    type(etawake_results) :: results
    type(etawake_layout) :: layout
    type(c_ptr) :: copy, plan
    call check(etawake_problem_copy(problem, copy, error))
    call check(etawake_problem_resolve(copy, error))
    results = etawake_results(phi_induced=c_loc(induced), phi=c_loc(phi), phi_ratio=c_loc(ratio))
    call check(etawake_problem_evaluate(copy, etawake_options(), results, error))
    print *, 'solved', induced(1), phi(3), ratio(3), results%missed_points
    call check(etawake_problem_layout(copy, layout, error))
    total = 0
    call check(etawake_problem_stream(copy, etawake_options(), &
               etawake_stream(context=c_loc(total), take=c_funloc(count_points)), error))
    print *, 'points', layout%columns, layout%rows, layout%least(1), total
    call check(etawake_problem_plan(copy, etawake_options(), 0, plan, error))
    print *, 'plan', c_associated(plan)
    call etawake_plan_free(plan)
    call etawake_problem_set_cancel(copy, c_funloc(always), c_null_ptr)
    print *, 'cancelled', etawake_problem_evaluate(copy, etawake_options(), results, error)
    call etawake_problem_free(copy)
    call check(etawake_order_rows([3d0, 1d0], [5d0, 0d0], order, error))
    print *, 'order', order
    call refused('short_order', etawake_order_rows([3d0, 1d0], [5d0, 0d0], order(:3), error))
  end subroutine

  subroutine faults()
    type(etawake_record) :: record
    character(len=:), allocatable :: text
    real(c_double) :: none(0)
    call refused('unknown_text', etawake_problem_get_text(problem, 'speeed', text, error))
    print *, 'its_length', len(text)
    call refused('empty_list', etawake_problem_set_list(problem, 'grid.x', none, error))
    call refused('null', etawake_problem_get_text(c_null_ptr, 'title', text, error))
    call set('species.ions.v_th', 1d0)
    call set('species.ions.omega_p', -1d0)
    call refused('resolve', etawake_problem_resolve(problem, error))
    call check(etawake_problem_record(problem, 0, record, error))
    print *, 'record', etawake_problem_record_count(problem), record%is_error, record%species, &
      record%kind//' '//record%key, len(record%place%source), record%place%line
    call refused('no_record', etawake_problem_record(problem, -1, record, error))
  end subroutine

  subroutine sweep_and_range()
    real(c_double) :: energy, range, ranges(2)
    integer, target :: lines
    call check(etawake_problem_new(problem, error))
    call check(etawake_problem_set_text(problem, 'run.units', 'si', error))
    call set('particle.mass_amu', 1d0)
    call set('species.1.density', 1d24)
    call set('species.1.temperature_ev', 100d0)
    call set('species.1.mass_amu', 5.4858d-4)
    call set('species.1.charge_number', -1d0)
    call check(etawake_problem_set_text(problem, 'sweep.key', 'particle.energy_ev', error))
    call check(etawake_problem_set_list(problem, 'sweep.values', [1d4, 2d4], error))
    call check(etawake_problem_select_case(problem, 1, error))
    call check(etawake_problem_resolve(problem, error))
    call check(etawake_problem_get(problem, 'particle.energy_ev', energy, error))
    call check(etawake_problem_get(problem, 'range', range, error))
    call check(etawake_problem_ranges(problem, [1d4, 2d4], ranges, error))
    print *, 'ranges', energy, range, ranges
    call refused('short_ranges', etawake_problem_ranges(problem, [1d4, 2d4], ranges(:1), error))
    lines = 0
    call check(etawake_problem_describe(problem, ETAWAKE_TOPIC_SCALES, print_line, c_loc(lines), &
                                        error))
    print *, 'lines', lines
    call etawake_problem_free(problem)
  end subroutine

  subroutine table_of_keys()
    type(etawake_key) :: key
    character(len=:), allocatable :: keyword
    integer :: number, index
    number = 1
    do while (etawake_key_describe(number, key, error) == ETAWAKE_OK)
      write (*, '(12a, l1)', advance='no') key%group, '.', key%name, ' ', key%unit, '|', &
        key%default_text, '|', key%takes, '|', key%used_with, '|', key%most_values > 1
      index = 0
      do while (etawake_key_keyword(number, index, keyword))
        write (*, '(2a)', advance='no') '|', keyword
        index = index + 1
      end do
      print '(a)', ''
      number = number + 1
    end do
    print *, 'numerics', etawake_numerics_revision()
  end subroutine

  subroutine set(key, value)
    character(len=*), intent(in) :: key
    real(c_double), intent(in) :: value
    call check(etawake_problem_set(problem, key, value, error))
  end subroutine

  subroutine refused(label, code)
    character(len=*), intent(in) :: label
    integer(c_int), intent(in) :: code
    print '(a, 1x, i0, 1x, a)', label, code, etawake_message(error)
  end subroutine

  subroutine check(code)
    integer(c_int), intent(in) :: code
    if (code /= ETAWAKE_OK) then
      print '(a)', etawake_message(error)
      error stop 1
    end if
  end subroutine
end program
