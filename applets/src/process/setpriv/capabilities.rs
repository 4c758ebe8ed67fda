//! The options of `setpriv` that change capabilities and secure bits.

use super::{Opt, Refusal};
use crate::context::{Result, failure};
use crate::utility::Args;
use sys::credentials::{self, Capabilities};
use text::number;

/// The name of each capability, from 0.
pub const CAPABILITIES: &str = "chown dac_override dac_read_search fowner fsetid kill setgid setuid setpcap \
linux_immutable net_bind_service net_broadcast net_admin net_raw ipc_lock ipc_owner sys_module sys_rawio sys_chroot \
sys_ptrace sys_pacct sys_admin sys_boot sys_nice sys_resource sys_time sys_tty_config mknod lease audit_write \
audit_control setfcap mac_override mac_admin syslog wake_alarm block_suspend audit_read perfmon bpf checkpoint_restore";

/// The name of each secure bit, from 0.
pub const SECURE_BITS: &str = "noroot noroot_locked no_setuid_fixup no_setuid_fixup_locked keep_caps keep_caps_locked";

/// What the sets are to become.
pub struct Changes {
    secure_bits: Option<Change>,
    bounding: Option<Change>,
    inheritable: Option<Change>,
    ambient: Option<Change>,
}

/// What a list such as `-all,+chown` does to a set.
#[derive(Clone, Copy, Default)]
struct Change {
    added: u64,
    removed: u64,
}

impl Changes {
    pub fn read(args: &Args) -> Result<Self> {
        let read = |option, members: fn(&[u8]) -> Result<u64>| Change::read(args, option, members);
        Ok(Self {
            secure_bits: read(Opt::SecureBits, secure_bits_named)?,
            bounding: read(Opt::Bounding, capabilities_named)?,
            inheritable: read(Opt::Inheritable, capabilities_named)?,
            ambient: read(Opt::Ambient, capabilities_named)?,
        })
    }

    /// Leaving root empties the ambient set and takes the right to change the others, so that right is kept until the
    /// changes are made. `execve` then drops it.
    pub fn apply_around(
        &self,
        change_ids: &dyn Fn() -> std::result::Result<(), Refusal>,
    ) -> std::result::Result<(), Refusal> {
        if self.secure_bits.or(self.bounding).or(self.inheritable).or(self.ambient).is_none() {
            return change_ids();
        }
        credentials::keep_capabilities().map_err(|errno| ("keep process capabilities", errno))?;
        change_ids()?;
        self.apply().map_err(|errno| ("apply capabilities", errno))
    }

    fn apply(&self) -> sys::Result<()> {
        let mut sets = Capabilities::get()?;
        sets.inheritable = self.inheritable.unwrap_or_default().of(sets.inheritable);
        Capabilities { effective: sets.permitted, ..sets }.set()?;
        if let Some(change) = self.ambient {
            members(change.added | change.removed)
                .try_for_each(|bit| credentials::set_ambient(bit, change.added >> bit & 1 != 0))?;
        }
        if let Some(change) = self.bounding {
            members(change.removed & credentials::bounding_set()).try_for_each(credentials::drop_from_bounding_set)?;
        }
        if let Some(change) = self.secure_bits {
            credentials::set_secure_bits(change.of(credentials::secure_bits()?.into()) as u32)?;
        }
        // The command is looked for with the rights of its own user.
        sets.set()
    }
}

impl Change {
    fn read(args: &Args, wanted: Opt, members: fn(&[u8]) -> Result<u64>) -> Result<Option<Self>> {
        let mut change = None;
        for (_, list) in args.options::<Opt>().filter(|&(option, _)| option == wanted) {
            let Self { added, removed } = change.get_or_insert_default();
            for item in list.split(|&byte| byte == b',') {
                let (joined, left) = match item.first() {
                    Some(b'+') => (&mut *added, &mut *removed),
                    Some(b'-') => (&mut *removed, &mut *added),
                    _ => {
                        return Err(failure!(
                            "bad ",
                            if wanted == Opt::SecureBits { "securebits" } else { "capability" },
                            " string"
                        ));
                    }
                };
                *joined |= members(&item[1..])?;
                *left &= !*joined;
            }
        }
        Ok(change)
    }

    fn of(self, set: u64) -> u64 {
        set & !self.removed | self.added
    }
}

/// The numbers of the bits that are set.
pub fn members(set: u64) -> impl Iterator<Item = u32> {
    (0..u64::BITS).filter(move |bit| set >> bit & 1 != 0)
}

fn position(names: &str, name: &[u8]) -> Option<u64> {
    names.split(' ').position(|known| known.as_bytes().eq_ignore_ascii_case(name)).map(|position| position as u64)
}

/// The set that `all`, `chown` or `cap_0` stands for.
pub fn capabilities_named(name: &[u8]) -> Result<u64> {
    if name == b"all" {
        return Ok(credentials::known_capabilities());
    }
    let number = position(CAPABILITIES, name).or_else(|| number::unsigned(name.strip_prefix(b"cap_")?));
    number
        .filter(|&number| number < 64)
        .map(|number| 1 << number)
        .ok_or_else(|| failure!("unknown capability \"", name, "\""))
}

fn secure_bits_named(name: &[u8]) -> Result<u64> {
    match name {
        b"all" => Ok((1 << SECURE_BITS.split(' ').count()) - 1),
        b"keep_caps" => Err(failure!("adjusting keep_caps does not make sense")),
        _ => position(SECURE_BITS, name).map(|bit| 1 << bit).ok_or_else(|| failure!("unrecognized securebit")),
    }
}
