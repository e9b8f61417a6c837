//! What real terminals obey, whether or not their entries list it. To add a family, write its file and name it in [`ALL`].

mod adds;
mod adm;
mod dasher;
mod hazeltine;
mod hp;
mod ibm;
mod kaypro;
mod pc;
mod sco;
mod vt52;
mod wyse;

pub(crate) use definition::Definition;
mod definition;

/// An entry is of the first family that includes it.
pub(crate) static ALL: &[&Definition] = &[
    &wyse::WYSE_60,
    &wyse::WYSE_50,
    &kaypro::KAYPRO,
    &kaypro::OSBORNE,
    &adm::TELEVIDEO,
    &adm::ADM_3A,
    &vt52::H19,
    &vt52::ATARI,
    &vt52::VT52,
    &adds::ADDS,
    &hp::HP,
    &sco::SCO,
    &pc::PC,
    &ibm::IBM_3151,
    &ibm::IBM_3101,
    &dasher::DASHER,
    &hazeltine::HAZELTINE,
];
