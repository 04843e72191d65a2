// What becomes of each table, column and option that pandapower 3.5 defines. A test holds this against its source.
import { coverage, type Coverage } from '../import/coverage.js';

const each = (pattern: string, parts: string): string =>
  parts
    .split(' ')
    .map((part) => pattern.replaceAll('*', part))
    .join(' ');

const P_Q_RANGES = 'min_p_mw max_p_mw min_q_mvar max_q_mvar';
const TAP = each(
  'tap_*',
  'side neutral min max step_percent step_degree pos changer_type phase_shifter dependency_table',
);
const CURVE = 'id_q_capability_characteristic reactive_capability_curve';
const ASYMMETRIC = coverage({
  read: `name bus ${each('p_*_mw q_*_mvar', 'a b c')} scaling in_service type`,
  inert: `sn_mva ${each('sn_*_mva', 'a b c')} current_source`,
});

/** The inert columns are labels, or data for short circuits, state estimation and drawings, unless a comment says more. */
export const COLUMNS: Record<string, Coverage> = {
  bus: coverage({ read: 'name vn_kv in_service geo min_vm_pu max_vm_pu', inert: 'type zone' }),
  ext_grid: coverage({
    read: `bus vm_pu va_degree in_service s_sc_max_mva rx_max r0x0_max x0x_max controllable ${P_Q_RANGES}`,
    // Each source holds its own angle, unless the slack is distributed.
    inert: 'name slack_weight s_sc_min_mva rx_min r0x0_min x0x_min',
  }),
  gen: coverage({
    read: `name bus p_mw scaling vm_pu slack in_service controllable ${P_Q_RANGES} min_vm_pu max_vm_pu ${CURVE}`,
    // pandapower's optimal power flow does not keep a gen's sn_mva.
    inert: 'sn_mva slack_weight type curve_style vn_kv xdss_pu rdss_ohm cos_phi power_station_trafo pg_percent',
  }),
  line: coverage({
    read: `name from_bus to_bus length_km r_ohm_per_km x_ohm_per_km c_nf_per_km g_us_per_km max_i_ka df parallel in_service
      max_loading_percent r0_ohm_per_km x0_ohm_per_km c0_nf_per_km alpha temperature_degree_celsius`,
    // The weather counts only under the option tdpf, which warns.
    warned: `g0_us_per_km tdpf wind_speed_m_per_s wind_angle_degree conductor_outer_diameter_m air_temperature_degree_celsius
      reference_temperature_degree_celsius solar_radiation_w_per_sq_m solar_absorptivity emissivity r_theta_kelvin_per_mw
      mc_joule_per_m_k`,
    inert: 'std_type type geo endtemp_degree',
  }),
  switch: coverage({ read: 'name bus element et closed z_ohm in_ka', inert: 'type' }),
  trafo: coverage({
    read: `name hv_bus lv_bus sn_mva vn_hv_kv vn_lv_kv vk_percent vkr_percent pfe_kw i0_percent shift_degree ${TAP}
      id_characteristic_table ${each('tap2_*', 'side neutral min max step_percent step_degree pos changer_type phase_shifter')}
      parallel df in_service max_loading_percent vector_group vk0_percent vkr0_percent mag0_percent mag0_rx si0_hv_partial
      rn_ohm xn_ohm`,
    warned: 'leakage_resistance_ratio_hv leakage_reactance_ratio_hv',
    refused: 'tap_dependent_impedance',
    inert: 'std_type oltc power_station_unit pt_percent',
  }),
  trafo3w: coverage({
    read: `name ${each('*_bus sn_*_mva vn_*_kv vk_*_percent vkr_*_percent', 'hv mv lv')} pfe_kw i0_percent shift_mv_degree
      shift_lv_degree ${TAP} tap_at_star_point id_characteristic_table in_service max_loading_percent loss_side`,
    // They count only in an unbalanced net, where each such transformer gets a warning.
    warned: `vector_group vk0_x vkr0_x ${each('vk0_*_percent vkr0_*_percent', 'hv mv lv')}`,
    refused: 'tap_dependent_impedance',
    inert: 'std_type',
  }),
  impedance: coverage({
    read: 'name from_bus to_bus rft_pu xft_pu gf_pu bf_pu gt_pu bt_pu sn_mva in_service rft0_pu xft0_pu',
    warned: 'rtf0_pu xtf0_pu gf0_pu bf0_pu gt0_pu bt0_pu',
    refused: 'rtf_pu xtf_pu',
  }),
  load: coverage({
    read: `name bus p_mw q_mvar ${each('const_*_p_percent const_*_q_percent const_*_percent', 'z i')} scaling in_service type profile
      controllable ${P_Q_RANGES}`,
    inert: 'sn_mva zone',
  }),
  sgen: coverage({
    read: `name bus p_mw q_mvar sn_mva scaling controllable in_service type profile ${P_Q_RANGES} ${CURVE}`,
    // pandapower joins a curve's points by straight lines, whatever its style.
    inert: 'curve_style current_source k rx generator_type lrc_pu max_ik_ka kappa',
  }),
  storage: coverage({
    read: `name bus p_mw q_mvar sn_mva soc_percent min_e_mwh max_e_mwh scaling in_service controllable type profile ${P_Q_RANGES}`,
  }),
  // Controllers of one level all act on one power flow, whatever their order.
  controller: coverage({ read: 'object in_service level', inert: 'name order initial_run recycle' }),
  motor: coverage({
    read: 'name bus pn_mech_mw loading_percent cos_phi efficiency_percent scaling in_service',
    inert: 'cos_phi_n efficiency_n_percent lrc_pu vn_kv rx',
  }),
  ward: coverage({ read: 'name bus ps_mw qs_mvar pz_mw qz_mvar in_service' }),
  shunt: coverage({
    read: 'name bus p_mw q_mvar vn_kv step max_step id_characteristic_table step_dependency_table in_service',
  }),
  asymmetric_load: ASYMMETRIC,
  asymmetric_sgen: ASYMMETRIC,
};

export const TABLES = coverage({
  read: `${Object.keys(COLUMNS).join(' ')} bus_geodata trafo_characteristic_table shunt_characteristic_table
    q_capability_curve_table q_capability_characteristic`,
  refused: 'xward svc ssc tcsc vsc vsc_stacked vsc_bipolar dcline line_dc load_dc source_dc',
  inert: 'bus_dc measurement pwl_cost poly_cost group line_geodata',
});

/** Those of runpp, which a net may keep in `user_pf_options`. */
export const OPTIONS = coverage({
  read: `enforce_p_lims enforce_q_lims voltage_depend_loads consider_line_temperature switch_rx_ratio trafo3w_losses
    neglect_open_switch_branches`,
  warned: 'trafo_model distributed_slack tdpf tdpf_delay_s tdpf_update_r_theta run_control',
  // How the equations are solved and the results shown, and angles, which change no magnitude in a radial network.
  inert: `algorithm init init_vm_pu init_va_degree init_results max_iteration tolerance_mva check_connectivity numba v_debug
    recycle only_v_results use_umfpack permc_spec lightsim2grid delta delta_q mode ac copy_constraints_to_ppc trafo_loading
    calculate_voltage_angles`,
});

/** SimBench's own labels, which stand in most of its tables. */
export const SIMBENCH_LABELS = new Set('voltLvl subnet substation phys_type'.split(' '));
