// The MAVLink messages that Onceover speaks. Names and order are the specification's, since the checksum covers them.
// Each field is `name:type` or `name:type[length]`; those after "|" are version 2's extensions.

export const DIALECT = {
  HEARTBEAT: [0, "type:u8 autopilot:u8 base_mode:u8 custom_mode:u32 system_status:u8 mavlink_version:u8"],
  SYS_STATUS: [
    1,
    "onboard_control_sensors_present:u32 onboard_control_sensors_enabled:u32 onboard_control_sensors_health:u32",
    "load:u16 voltage_battery:u16 current_battery:i16 battery_remaining:i8 drop_rate_comm:u16 errors_comm:u16",
    "errors_count1:u16 errors_count2:u16 errors_count3:u16 errors_count4:u16",
  ],
  SYSTEM_TIME: [2, "time_unix_usec:u64 time_boot_ms:u32"],
  PARAM_REQUEST_READ: [20, "target_system:u8 target_component:u8 param_id:char[16] param_index:i16"],
  PARAM_VALUE: [22, "param_id:char[16] param_value:f32 param_type:u8 param_count:u16 param_index:u16"],
  GPS_RAW_INT: [
    24,
    "time_usec:u64 fix_type:u8 lat:i32 lon:i32 alt:i32 eph:u16 epv:u16 vel:u16 cog:u16 satellites_visible:u8",
    "| alt_ellipsoid:i32 h_acc:u32 v_acc:u32 vel_acc:u32 hdg_acc:u32 yaw:u16",
  ],
  ATTITUDE: [30, "time_boot_ms:u32 roll:f32 pitch:f32 yaw:f32 rollspeed:f32 pitchspeed:f32 yawspeed:f32"],
  LOCAL_POSITION_NED: [32, "time_boot_ms:u32 x:f32 y:f32 z:f32 vx:f32 vy:f32 vz:f32"],
  GLOBAL_POSITION_INT: [33, "time_boot_ms:u32 lat:i32 lon:i32 alt:i32 relative_alt:i32 vx:i16 vy:i16 vz:i16 hdg:u16"],
  MISSION_REQUEST_LIST: [43, "target_system:u8 target_component:u8 | mission_type:u8"],
  MISSION_COUNT: [44, "target_system:u8 target_component:u8 count:u16 | mission_type:u8"],
  MISSION_ACK: [47, "target_system:u8 target_component:u8 type:u8 | mission_type:u8"],
  SET_GPS_GLOBAL_ORIGIN: [48, "target_system:u8 latitude:i32 longitude:i32 altitude:i32 | time_usec:u64"],
  COMMAND_LONG: [
    76,
    "target_system:u8 target_component:u8 command:u16 confirmation:u8",
    "param1:f32 param2:f32 param3:f32 param4:f32 param5:f32 param6:f32 param7:f32",
  ],
  COMMAND_ACK: [77, "command:u16 result:u8 | progress:u8 result_param2:i32 target_system:u8 target_component:u8"],
  SET_POSITION_TARGET_LOCAL_NED: [
    84,
    "time_boot_ms:u32 target_system:u8 target_component:u8 coordinate_frame:u8 type_mask:u16",
    "x:f32 y:f32 z:f32 vx:f32 vy:f32 vz:f32 afx:f32 afy:f32 afz:f32 yaw:f32 yaw_rate:f32",
  ],
  HIL_ACTUATOR_CONTROLS: [93, "time_usec:u64 controls:f32[16] mode:u8 flags:u64"],
  VISION_POSITION_ESTIMATE: [
    102,
    "usec:u64 x:f32 y:f32 z:f32 roll:f32 pitch:f32 yaw:f32 | covariance:f32[21] reset_counter:u8",
  ],
  HIL_SENSOR: [
    107,
    "time_usec:u64 xacc:f32 yacc:f32 zacc:f32 xgyro:f32 ygyro:f32 zgyro:f32 xmag:f32 ymag:f32 zmag:f32",
    "abs_pressure:f32 diff_pressure:f32 pressure_alt:f32 temperature:f32 fields_updated:u32 | id:u8",
  ],
  CAMERA_TRIGGER: [112, "time_usec:u64 seq:u32"],
  HIL_GPS: [
    113,
    "time_usec:u64 fix_type:u8 lat:i32 lon:i32 alt:i32 eph:u16 epv:u16 vel:u16 vn:i16 ve:i16 vd:i16 cog:u16",
    "satellites_visible:u8 | id:u8 yaw:u16",
  ],
  BATTERY_STATUS: [
    147,
    "id:u8 battery_function:u8 type:u8 temperature:i16 voltages:u16[10] current_battery:i16 current_consumed:i32",
    "energy_consumed:i32 battery_remaining:i8",
  ],
  AUTOPILOT_VERSION: [
    148,
    "capabilities:u64 flight_sw_version:u32 middleware_sw_version:u32 os_sw_version:u32 board_version:u32",
    "flight_custom_version:u8[8] middleware_custom_version:u8[8] os_custom_version:u8[8] vendor_id:u16 product_id:u16",
    "uid:u64",
  ],
  MOUNT_STATUS: [158, "target_system:u8 target_component:u8 pointing_a:i32 pointing_b:i32 pointing_c:i32"],
  CAMERA_FEEDBACK: [
    180,
    "time_usec:u64 target_system:u8 cam_idx:u8 img_idx:u16 lat:i32 lng:i32 alt_msl:f32 alt_rel:f32",
    "roll:f32 pitch:f32 yaw:f32 foc_len:f32 flags:u8 | completed_captures:u16",
  ],
  EXTENDED_SYS_STATE: [245, "vtol_state:u8 landed_state:u8"],
  STATUSTEXT: [253, "severity:u8 text:char[50] | id:u16 chunk_seq:u8"],
  CAMERA_IMAGE_CAPTURED: [
    263,
    "time_boot_ms:u32 time_utc:u64 camera_id:u8 lat:i32 lon:i32 alt:i32 relative_alt:i32 q:f32[4] image_index:i32",
    "capture_result:i8 file_url:char[205]",
  ],
  MOUNT_ORIENTATION: [265, "time_boot_ms:u32 roll:f32 pitch:f32 yaw:f32 | yaw_absolute:f32"],
  GIMBAL_DEVICE_ATTITUDE_STATUS: [
    285,
    "target_system:u8 target_component:u8 time_boot_ms:u32 flags:u16 q:f32[4] angular_velocity_x:f32",
    "angular_velocity_y:f32 angular_velocity_z:f32 failure_flags:u32",
    "| delta_yaw:f32 delta_yaw_velocity:f32 gimbal_device_id:u8",
  ],
  GIMBAL_MANAGER_SET_ATTITUDE: [
    282,
    "target_system:u8 target_component:u8 flags:u32 gimbal_device_id:u8 q:f32[4] angular_velocity_x:f32",
    "angular_velocity_y:f32 angular_velocity_z:f32",
  ],
  GIMBAL_MANAGER_SET_PITCHYAW: [
    287,
    "target_system:u8 target_component:u8 flags:u32 gimbal_device_id:u8 pitch:f32 yaw:f32 pitch_rate:f32 yaw_rate:f32",
  ],
} as const;

export type MessageName = keyof typeof DIALECT;

type Words<Line> = Line extends `${infer Word} ${infer Rest}` ? Word | Words<Rest> : Line;
type NameOf<Word> = Word extends `${infer Name}:${string}` ? Name : never;
type ValueOf<Word> = Word extends `${string}:char${string}` ? string : Word extends `${string}]` ? number[] : number;

/** A message's fields, read off its definition. 64-bit integers are plain numbers, exact up to 2^53. */
export type Fields<Name extends MessageName> = {
  [Word in Words<(typeof DIALECT)[Name][number]> & string as NameOf<Word>]: ValueOf<Word>;
};

export type MavlinkMessage = { [Name in MessageName]: { name: Name; fields: Fields<Name> } }[MessageName];
