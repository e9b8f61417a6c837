//! The instruction set: the one table that the assembler, the disassembler and the loader read.

/// How an operand is written in .CAP text and stored in a .TRM file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operand {
    Byte,
    Word,
    /// A bit of the flags register.
    Flag,
    /// A place in the argument array.
    Argument,
    /// An index into the table of five attributes.
    Attribute,
    /// The address of code.
    Address,
    /// The address of a key table.
    KeyTable,
    /// A string, stored with a closing NUL.
    Text,
    Width,
    Height,
    Digit,
    Nothing,
}

impl Operand {
    /// The word that stands for an operand which the opcode implies, and which takes no bytes.
    pub fn keyword(self) -> Option<&'static str> {
        match self {
            Self::Width => Some("width"),
            Self::Height => Some("height"),
            Self::Digit => Some("digit"),
            Self::Nothing => Some("none"),
            _ => None,
        }
    }

    /// The least and the greatest value of a numeric operand.
    pub fn bounds(self) -> Option<(u16, u16)> {
        match self {
            Self::Byte => Some((0, 255)),
            Self::Word => Some((0, 0xFFFF)),
            Self::Flag => Some((0, 15)),
            Self::Argument => Some((1, 8)),
            Self::Attribute => Some((0, 4)),
            _ => None,
        }
    }

    pub fn is_word(self) -> bool {
        matches!(self, Self::Word | Self::Address | Self::KeyTable)
    }
}

/// One row of the table. A mnemonic has a row for each form of its operands, the shortest form first.
#[derive(Debug)]
pub(crate) struct Form {
    pub opcode: Opcode,
    pub mnemonic: &'static str,
    pub operands: &'static [Operand],
}

impl Form {
    pub fn of_byte(byte: u8) -> Option<&'static Self> {
        FORMS.get(usize::from(byte).checked_sub(1)?)
    }
}

impl Opcode {
    /// Whether this is stored after a `getch`, and steps back onto it to read more.
    pub fn follows_getch(self) -> bool {
        use Opcode::*;
        matches!(self, GetArg | GetChG | GetChG52 | GetChGI | GetChGI52 | GetChGS | GetChGSI)
    }
}

macro_rules! instructions {
    ($($byte:literal $name:ident $mnemonic:literal [$($operand:ident),*])*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Opcode { $($name = $byte),* }

        /// Every instruction, in the order of the opcodes.
        pub(crate) const FORMS: &[Form] =
            &[$(Form { opcode: Opcode::$name, mnemonic: $mnemonic, operands: &[$(Operand::$operand),*] }),*];
    };
}

instructions! {
    1 Send "send" []
    2 Send52 "send52" []
    3 Cr "cr" []
    4 Lf "lf" []
    5 Bs "bs" []
    6 BsWrap "bswrap" []
    7 Move "move" []
    8 Clear "clear" []
    9 ClrEol "clreol" []
    10 ClrEos "clreos" []
    11 ClrSol "clrsol" []
    12 ClrSos "clrsos" []
    13 InsLine "insline" []
    14 DelLine "delline" []
    15 InsChar "inschar" []
    16 DelChar "delchar" []
    17 SetAttrIndex "setattr" [Attribute]
    18 SetAttr "setattr" []
    19 SetScrlIndex "setscrl" [Attribute]
    20 SetScrl "setscrl" []
    21 GetCh "getch" []
    22 SetX "setx" []
    23 SetY "sety" []
    24 LoadByte "load" [Byte]
    25 LoadWord "load" [Word]
    26 LoadWidth "load" [Width]
    27 LoadHeight "load" [Height]
    28 AddByte "add" [Byte]
    29 AddWord "add" [Word]
    30 AddWidth "add" [Width]
    31 AddHeight "add" [Height]
    32 SubByte "sub" [Byte]
    33 SubWord "sub" [Word]
    34 SubWidth "sub" [Width]
    35 SubHeight "sub" [Height]
    36 CmpByte "cmp" [Byte]
    37 CmpWord "cmp" [Word]
    38 CmpWidth "cmp" [Width]
    39 CmpHeight "cmp" [Height]
    40 CaseByte "switch" [Byte, Address]
    41 CaseWord "switch" [Word, Address]
    42 Je "je" [Address]
    43 Jne "jne" [Address]
    44 Ja "ja" [Address]
    45 Jae "jae" [Address]
    46 Jb "jb" [Address]
    47 Jbe "jbe" [Address]
    48 Jmp "jmp" [Address]
    49 Jsr "jsr" [Address]
    50 Ret "ret" []
    51 Remote "remote" []
    52 EscapeByte "escape" [Byte]
    53 EscapeWord "escape" [Word]
    54 Tab "tab" []
    55 Bell "bell" []
    56 SaveXy "savexy" []
    57 RestXy "restxy" []
    58 GetXy "getxy" []
    59 GetX "getx" []
    60 GetY "gety" []
    61 ScrlUp "scrlup" []
    62 ScrlDn "scrldn" []
    63 Set "set" [Flag]
    64 Reset "reset" [Flag]
    65 Test "test" [Flag]
    66 ResArr "resarr" []
    67 GetArg "getarg" []
    68 GetA "geta" [Argument, Byte]
    69 Dec "dec" []
    70 Shift "shift" []
    71 SetC "setc" []
    72 SaveAttr "saveattr" []
    73 RestAttr "restattr" []
    74 InsBlank "insblank" []
    75 Client "client" []
    76 KeyTab "keytab" [KeyTable]
    77 KeyTabNone "keytab" [Nothing]
    78 TabNd "tabnd" []
    79 RevLf "revlf" []
    80 CaseDigit "switch" [Digit, Address]
    81 MoveD "moved" []
    82 MoveL "movel" []
    83 MoveR "mover" []
    84 MoveU "moveu" []
    85 MoveRel "moverel" []
    86 MoveH "moveh" []
    87 ClrMap "clrmap" []
    88 Map "map" [Byte, Byte]
    89 GetAWidth "geta" [Argument, Width]
    90 GetAHeight "geta" [Argument, Height]
    91 Region "region" []
    92 RemStr "remstr" [Text]
    93 RemNum "remnum" []
    94 SetTab "settab" []
    95 ResTab "restab" []
    96 ClrTabs "clrtabs" []
    97 SetFore "setfore" []
    98 SetBack "setback" []
    99 GetChG "getchg" []
    100 GetChG52 "getchg52" []
    101 GetChGI "getchgi" [Flag]
    102 GetChGI52 "getchgi52" [Flag]
    103 ClrRgn "clrrgn" []
    104 CopyAttr "copyattr" []
    105 SetBold "setbold" []
    106 SetBoldOff "setboldoff" []
    107 SetBlink "setblink" []
    108 SetBlinkOff "setblinkoff" []
    109 DefTabs "deftabs" []
    110 GetChGS "getchgs" [Flag]
    111 GetChGSI "getchgsi" [Flag, Flag]
    112 AddTitle "addtitle" []
    113 ClrTitle "clrtitle" []
    114 ShowTitle "showtitle" []
    115 Direct "direct" []
    116 NoDirect "nodirect" []
    117 Align "align" []
}

/// The names of the Protocol 2 terminal types.
pub(crate) const PROTOCOL_TYPES: [(&str, u8); 8] = [
    ("uwtadm31", 0),
    ("uwtvt52", 1),
    ("uwtansi", 2),
    ("uwttek4010", 3),
    ("uwtftp", 4),
    ("uwtprint", 5),
    ("uwtplot", 6),
    ("uwtunknown", UNKNOWN_TYPE),
];
pub(crate) const UNKNOWN_TYPE: u8 = 127;

/// In a key table, the words that stand in place of a scan code for `endkeys` and `jmpkeys`.
pub(crate) const END_KEYS: u16 = 0;
pub(crate) const JUMP_KEYS: u16 = 0xFFFF;

/// A key's length byte counts the string and two more.
pub(crate) const LONGEST_KEY: usize = 253;

/// What the original tools hold: TERMCC's code and its labels and strings, and UW/PC's file.
pub(crate) const TERMCC_CODE_BYTES: usize = 16_384;
pub(crate) const TERMCC_SYMBOLS: usize = 500;
