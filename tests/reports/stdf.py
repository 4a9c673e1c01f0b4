"""An STDF V4 reader, written from the specification's record tables and not from the writer."""
import struct

LAYOUTS = {
    (0, 10): 'FAR U1:CPU_TYPE,STDF_VER',
    (1, 10): 'MIR U4:SETUP_T,START_T U1:STAT_NUM C1:MODE_COD,RTST_COD,PROT_COD U2:BURN_TIM '
             'C1:CMOD_COD Cn:LOT_ID,PART_TYP,NODE_NAM,TSTR_TYP,JOB_NAM,JOB_REV,SBLOT_ID,OPER_NAM,'
             'EXEC_TYP,EXEC_VER,TEST_COD,TST_TEMP,USER_TXT,AUX_FILE',
    (5, 10): 'PIR U1:HEAD_NUM,SITE_NUM',
    (15, 10): 'PTR U4:TEST_NUM U1:HEAD_NUM,SITE_NUM,TEST_FLG,PARM_FLG R4:RESULT '
              'Cn:TEST_TXT,ALARM_ID U1:OPT_FLAG I1:RES_SCAL,LLM_SCAL,HLM_SCAL '
              'R4:LO_LIMIT,HI_LIMIT Cn:UNITS,C_RESFMT,C_LLMFMT,C_HLMFMT R4:LO_SPEC,HI_SPEC',
    (15, 20): 'FTR U4:TEST_NUM U1:HEAD_NUM,SITE_NUM,TEST_FLG,OPT_FLAG '
              'U4:CYCL_CNT,REL_VADR,REPT_CNT,NUM_FAIL I4:XFAIL_AD,YFAIL_AD I2:VECT_OFF '
              'none:RTN_ICNT,PGM_ICNT,FAIL_PIN '
              'Cn:VECT_NAM,TIME_SET,OP_CODE,TEST_TXT,ALARM_ID,PROG_TXT,RSLT_TXT U1:PATG_NUM',
    (5, 20): 'PRR U1:HEAD_NUM,SITE_NUM,PART_FLG U2:NUM_TEST,HARD_BIN,SOFT_BIN I2:X_COORD,Y_COORD '
             'U4:TEST_T Cn:PART_ID,PART_TXT',
    (10, 30): 'TSR U1:HEAD_NUM,SITE_NUM C1:TEST_TYP U4:TEST_NUM,EXEC_CNT,FAIL_CNT,ALRM_CNT '
              'Cn:TEST_NAM,SEQ_NAME,TEST_LBL U1:OPT_FLAG '
              'R4:TEST_TIM,TEST_MIN,TEST_MAX,TST_SUMS,TST_SQRS',
    (1, 40): 'HBR U1:HEAD_NUM,SITE_NUM U2:BIN_NUM U4:BIN_CNT C1:BIN_PF Cn:BIN_NAM',
    (1, 50): 'SBR U1:HEAD_NUM,SITE_NUM U2:BIN_NUM U4:BIN_CNT C1:BIN_PF Cn:BIN_NAM',
    (1, 30): 'PCR U1:HEAD_NUM,SITE_NUM U4:PART_CNT,RTST_CNT,ABRT_CNT,GOOD_CNT,FUNC_CNT',
    (1, 20): 'MRR U4:FINISH_T C1:DISP_COD Cn:USR_DESC,EXC_DESC',
}
# "none" is the U2 count of an array that must be empty.
CODES = {'U1': 'B', 'U2': 'H', 'U4': 'I', 'I1': 'b', 'I2': 'h', 'I4': 'i', 'R4': 'f', 'C1': 'c',
         'none': 'H'}


def parse_record(layout, body):
    name, *groups = layout.split()
    record = {'type': name}
    for kind, names in (group.split(':') for group in groups):
        for field in names.split(','):
            if not body:
                break
            code = f'<x{body[0]}s' if kind == 'Cn' else '<' + CODES[kind]
            value, = struct.unpack_from(code, body)
            body = body[struct.calcsize(code):]
            record[field] = value.decode('ascii') if isinstance(value, bytes) else value
            assert kind != 'none' or value == 0
    assert not body, f'{name} is longer than its fields'
    return record


def parse(data):
    records, at = [], 0
    while at < len(data):
        size, major, minor = struct.unpack_from('<HBB', data, at)
        records.append(parse_record(LAYOUTS[major, minor], data[at + 4:at + 4 + size]))
        at += 4 + size
    assert at == len(data)
    return records


def of(records, *types):
    return [record for record in records if record['type'] in types]


def verdict(test):
    for bit, name in (5, 'error'), (4, 'skip'), (6, 'inconclusive'), (7, 'fail'):
        if test['TEST_FLG'] >> bit & 1:
            return name
    return 'pass'
