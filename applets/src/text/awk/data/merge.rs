//! A sort whose comparison may fail, or contradict itself, as one that is written in awk can.

/// Sorts stably. `follows` tells whether its first index belongs after its second.
pub fn merge_sort<E>(indices: &mut [usize], follows: &mut dyn FnMut(usize, usize) -> Result<bool, E>) -> Result<(), E> {
    let mut first_half = Vec::new();
    let mut width = 1;
    while width < indices.len() {
        for run in indices.chunks_mut(2 * width).filter(|run| run.len() > width) {
            run[..width].clone_into(&mut first_half);
            let mut second = width;
            for (first, &index) in first_half.iter().enumerate() {
                while second < run.len() && follows(index, run[second])? {
                    run[first + second - width] = run[second];
                    second += 1;
                }
                run[first + second - width] = index;
            }
        }
        width *= 2;
    }
    Ok(())
}
